package io.sluice.protocol.simulation;

import io.sluice.protocol.simulation.audit.Guarantee;
import java.util.List;
import java.util.Set;

/** What a seed adds to the transient faults that every run has. */
enum FaultPlan {
  /** Nothing. */
  TRANSIENT_ONLY(Guarantee.NO_DISPUTE, Guarantee.NO_EXPIRY),
  /** Links that stay down for longer than a lock lasts. */
  PARTITIONS(Guarantee.NO_DISPUTE),
  FORCED_CLOSES,
  RESTORES,
  /** Any one node, a hub too. */
  ONE_CHEATER,
  /** A payer and its payee, against the hubs between them. */
  COLLUSION,
  /** An honest payer whose settling arrives around the expiries, or after both. */
  LATE_SETTLING(Guarantee.NO_DISPUTE),
  /** A group with many keys and channels, out for a node's funds or its gas. */
  RAID(Guarantee.NO_RAID_PAYS);

  private final List<Guarantee> guarantees;

  FaultPlan(Guarantee... guarantees) {
    this.guarantees = List.of(guarantees);
  }

  Set<Guarantee> guarantees() {
    return Set.copyOf(guarantees);
  }
}
