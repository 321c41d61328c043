package io.sluice.protocol.simulation.world;

import java.util.HashMap;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;

/** Counts the paths that runs have taken. */
public final class PathCounts {
  private final Map<Object, Long> counts = new HashMap<>();

  /** A path is an enum constant, or the class of an event or a ledger call. */
  public void count(Object path) {
    counts.merge(path, 1L, Long::sum);
  }

  public void addAll(PathCounts other) {
    other.counts.forEach((path, count) -> counts.merge(path, count, Long::sum));
  }

  public long of(Object path) {
    return counts.getOrDefault(path, 0L);
  }

  public SortedMap<String, Long> byName() {
    SortedMap<String, Long> named = new TreeMap<>();
    counts.forEach((path, count) -> named.put(nameOf(path), count));
    return named;
  }

  private static String nameOf(Object path) {
    return path instanceof Class<?> type
        ? type.getEnclosingClass().getSimpleName() + " " + type.getSimpleName()
        : ((Enum<?>) path).getDeclaringClass().getSimpleName() + " " + path;
  }
}
