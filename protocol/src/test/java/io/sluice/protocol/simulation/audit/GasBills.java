package io.sluice.protocol.simulation.audit;

import io.sluice.protocol.value.Address;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** The gas that a group of cheaters has paid for, and what it has made honest nodes spend. */
final class GasBills {
  /** A node may spend this many times the group's own gas, beside what it earns by it. */
  private static final int TOLERATED_FACTOR = 3;

  private final Map<Address, Long> reveals = new LinkedHashMap<>();
  private final Map<Address, Long> exits = new LinkedHashMap<>();
  private final Map<Address, Long> payouts = new HashMap<>();
  private long group;

  void paidByGroup(long gas) {
    group += gas;
  }

  void revealed(Address node, long gas) {
    reveals.merge(node, gas, Long::sum);
    exits.putIfAbsent(node, 0L);
  }

  /** A call towards the end of a channel, which brought the node an amount worth some gas. */
  void left(Address node, long gas, long payoutInGas) {
    exits.merge(node, gas, Long::sum);
    payouts.merge(node, payoutInGas, Long::sum);
  }

  Set<Address> nodes() {
    return exits.keySet();
  }

  Optional<String> faultOf(Address node, long feesInGas) {
    long burnt =
        reveals.getOrDefault(node, 0L)
            + Math.max(0, exits.get(node) - payouts.getOrDefault(node, 0L));
    return burnt > TOLERATED_FACTOR * group + feesInGas
        ? Optional.of("was made to burn " + burnt + " gas by a group that spent " + group)
        : Optional.empty();
  }
}
