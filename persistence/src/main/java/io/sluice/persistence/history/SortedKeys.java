package io.sluice.persistence.history;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.function.Function;
import org.jdbi.v3.core.Handle;

/**
 * A sorted set of short keys. Hashes and ids are random, so a database's own index would rewrite a
 * page for each. Here new keys wait in memory, and many go into each page together.
 *
 * <p>A crash loses the keys in memory, so their owner must be able to add them again.
 */
final class SortedKeys {
  /** So that a payment's write never waits long behind this one. */
  private static final int PAGES_A_WRITE = 48;

  private static final int KEYS_A_WRITE = 4096;

  private final NavigableSet<byte[]> waiting = new ConcurrentSkipListSet<>(KeyPage.ORDER);

  void add(byte[] key) {
    waiting.add(key);
  }

  /**
   * The lowest keys from {@code from} up to, but without, {@code until}. Call this before the read
   * begins, and its result within: a key leaves memory only once its page is stored.
   */
  Function<Handle, List<byte[]>> between(byte[] from, byte[] until, int limit) {
    List<byte[]> fresh = new ArrayList<>();
    for (byte[] key = waiting.ceiling(from);
        key != null && fresh.size() < limit && KeyPage.ORDER.compare(key, until) < 0;
        key = waiting.higher(key)) {
      fresh.add(key);
    }
    return handle -> {
      List<byte[]> stored = new ArrayList<>();
      KeyPage.collect(handle, from, until, limit, stored);
      List<byte[]> all = merge(stored, fresh);
      return all.subList(0, Math.min(limit, all.size()));
    };
  }

  /** Removes keys from their pages. Once that is stored, {@link #forget} them too. */
  void remove(Handle handle, Collection<byte[]> keys) {
    NavigableSet<byte[]> left = new TreeSet<>(KeyPage.ORDER);
    left.addAll(keys);
    while (!left.isEmpty()) {
      KeyPage page = KeyPage.holding(handle, left.first());
      page.replace(handle, page.keys().stream().filter(key -> !left.contains(key)).toList());
      while (!left.isEmpty() && page.covers(left.first())) {
        left.pollFirst();
      }
    }
  }

  void forget(Collection<byte[]> keys) {
    keys.forEach(waiting::remove);
  }

  /** All that wait now, in order. */
  List<byte[]> waiting() {
    return List.copyOf(waiting);
  }

  /** Puts the first of these sorted keys into their pages, and says how many. */
  static int store(Handle handle, List<byte[]> keys) {
    int most = Math.min(keys.size(), KEYS_A_WRITE);
    int done = 0;
    for (int pages = 0; pages < PAGES_A_WRITE && done < most; pages++) {
      KeyPage page = KeyPage.holding(handle, keys.get(done));
      int first = done;
      while (done < most && page.covers(keys.get(done))) {
        done++;
      }
      page.replace(handle, merge(page.keys(), keys.subList(first, done)));
    }
    return done;
  }

  private static List<byte[]> merge(List<byte[]> some, List<byte[]> others) {
    List<byte[]> all = new ArrayList<>(some.size() + others.size());
    int next = 0;
    for (byte[] key : some) {
      while (next < others.size() && KeyPage.ORDER.compare(others.get(next), key) <= 0) {
        byte[] other = others.get(next++);
        if (!Arrays.equals(other, key)) {
          all.add(other);
        }
      }
      all.add(key);
    }
    all.addAll(others.subList(next, others.size()));
    return all;
  }
}
