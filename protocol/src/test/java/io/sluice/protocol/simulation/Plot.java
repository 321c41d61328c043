package io.sluice.protocol.simulation;

import io.sluice.protocol.simulation.audit.Promise;
import java.util.List;
import java.util.Set;

/** What a seed adds to the transient faults that every run has. */
enum Plot {
  /** Nothing. */
  STORMS_ONLY(Promise.NO_DISPUTE, Promise.NO_EXPIRY),
  /** Links that stay down for longer than a lock lasts. */
  PARTITIONS(Promise.NO_DISPUTE),
  FORCED_CLOSES,
  RESTORES,
  /** Any one node, a hub too. */
  ONE_CHEATER,
  /** A payer and its payee, against the hubs between them. */
  COLLUSION;

  private final List<Promise> promises;

  Plot(Promise... promises) {
    this.promises = List.of(promises);
  }

  Set<Promise> promises() {
    return Set.copyOf(promises);
  }
}
