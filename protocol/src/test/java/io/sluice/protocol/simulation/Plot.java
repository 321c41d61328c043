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
  COLLUSION,
  /** An honest payer whose settling arrives around the expiries, or after both. */
  LATE_SETTLING(Promise.NO_DISPUTE),
  /** A group with many keys and channels, out for a node's funds or its gas. */
  RAID(Promise.NO_RAID_PAYS);

  private final List<Promise> promises;

  Plot(Promise... promises) {
    this.promises = List.of(promises);
  }

  Set<Promise> promises() {
    return Set.copyOf(promises);
  }
}
