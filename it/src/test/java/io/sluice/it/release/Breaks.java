package io.sluice.it.release;

import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Compares a release's facts with today's. */
final class Breaks {
  private Breaks() {}

  /** Each fact that is lost or newly required. What is gone as a whole counts without its parts. */
  static List<Fact> between(Collection<Fact> released, Collection<Fact> today) {
    Set<Fact> before = Set.copyOf(released);
    Set<Fact> now = Set.copyOf(today);
    Set<String> oldNames = namesOf(before);
    Set<String> names = namesOf(now);
    Stream<Fact> lost =
        before.stream()
            .filter(fact -> !fact.detail().equals(Fact.REQUIRED) && !now.contains(fact))
            .filter(fact -> wholesOf(fact).filter(oldNames::contains).allMatch(names::contains))
            .map(
                fact ->
                    new Fact(
                        fact.name(),
                        names.contains(fact.name()) ? "no longer " + fact.detail() : "removed"));
    Stream<Fact> demanded =
        now.stream()
            .filter(fact -> fact.detail().equals(Fact.REQUIRED) && !before.contains(fact))
            // No old program uses a new method or command, so that may require anything.
            .filter(fact -> wholesOf(fact).filter(names::contains).allMatch(oldNames::contains))
            .map(fact -> new Fact(fact.name(), "now required"));
    return Stream.concat(lost, demanded).distinct().sorted().toList();
  }

  static List<Fact> unannounced(List<Fact> breaks, Set<String> named) {
    return breaks.stream().filter(fact -> !named.contains(fact.name())).toList();
  }

  private static Set<String> namesOf(Set<Fact> facts) {
    return facts.stream().map(Fact::name).collect(Collectors.toSet());
  }

  /** For "sluice pay --id", they are "sluice" and "sluice pay". */
  private static Stream<String> wholesOf(Fact fact) {
    String name = fact.name();
    return Stream.iterate(0, end -> end < name.length(), end -> end + 1)
        .filter(end -> ". =".indexOf(name.charAt(end)) >= 0)
        .map(end -> name.substring(0, end));
  }
}
