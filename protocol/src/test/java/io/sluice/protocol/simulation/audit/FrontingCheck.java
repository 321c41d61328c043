package io.sluice.protocol.simulation.audit;

import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.LockHash;
import java.math.BigInteger;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** Watches for hubs that pay a forward before the lock that funds it is settled or on chain. */
final class FrontingCheck {
  private final Map<Holding, Terms> terms = new HashMap<>();
  private final Map<Holding, Map<LockHash, BigInteger>> fronted = new HashMap<>();
  private final Set<List<Object>> funded = new HashSet<>();
  private final Set<List<Object>> paidOn = new HashSet<>();

  /** The least that a hub may front of an asset, zero if it cannot know, and the most in all. */
  private record Terms(BigInteger least, BigInteger total) {}

  void allow(Holding hub, Amount least, Amount total) {
    terms.put(hub, new Terms(least.units(), total.units()));
  }

  /** A lock to this party is settled, or its secret is on chain. */
  void funded(Address party, LockHash hash) {
    funded.add(List.of(party, hash));
    fronted.forEach(
        (holding, open) -> {
          if (holding.party().equals(party)) {
            open.remove(hash);
          }
        });
  }

  boolean hasPaidOn(Address hub, LockHash hash) {
    return paidOn.contains(List.of(hub, hash));
  }

  /** The hub offers to settle the outgoing lock of this incoming one. */
  Optional<String> faultOfPaying(Address hub, Lock incoming) {
    List<Object> forward = List.of(hub, incoming.hash());
    if (!paidOn.add(forward) || funded.contains(forward)) {
      return Optional.empty();
    }
    Holding holding = new Holding(hub, incoming.asset());
    Terms allowed = terms.get(holding);
    if (allowed.least().signum() == 0) {
      return Optional.of("fronted a token of unknown worth");
    }
    if (incoming.amount().units().compareTo(allowed.least()) < 0) {
      return Optional.of("fronted dust");
    }
    Map<LockHash, BigInteger> open = fronted.computeIfAbsent(holding, first -> new HashMap<>());
    open.put(incoming.hash(), incoming.amount().units());
    return open.values().stream()
                .reduce(BigInteger.ZERO, BigInteger::add)
                .compareTo(allowed.total())
            > 0
        ? Optional.of("fronted more than its total")
        : Optional.empty();
  }
}
