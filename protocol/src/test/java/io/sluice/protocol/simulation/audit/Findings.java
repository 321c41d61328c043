package io.sluice.protocol.simulation.audit;

import io.sluice.protocol.value.Address;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;

/** What went wrong in a run, in words and in order. */
final class Findings {
  private final Predicate<Address> isCheater;
  private final Map<Address, String> names = new LinkedHashMap<>();
  private final Set<String> found = new LinkedHashSet<>();

  Findings(Predicate<Address> isCheater) {
    this.isCheater = isCheater;
  }

  void name(Address address, String name) {
    names.put(address, name);
  }

  String nameOf(Address address) {
    return names.get(address);
  }

  void add(String finding) {
    found.add(finding);
  }

  /** A cheater's faults are expected, and so are no finding. */
  void blame(Address node, String fault) {
    if (!isCheater.test(node)) {
      add(nameOf(node) + " " + fault);
    }
  }

  List<String> all() {
    return List.copyOf(found);
  }
}
