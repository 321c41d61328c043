package io.sluice.protocol.simulation.audit;

/** What a run must also show, when its faults are mild enough. */
public enum Guarantee {
  /** No channel goes to a dispute. */
  NO_DISPUTE,
  /** A lost message delays the payment of an invoice, and never leaves it to expire. */
  NO_EXPIRY,
  /** The cheaters together gain nothing, and burn little gas but their own. */
  NO_RAID_PAYS
}
