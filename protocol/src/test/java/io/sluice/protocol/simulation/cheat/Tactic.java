package io.sluice.protocol.simulation.cheat;

/** What a group with many keys does to a node. */
public enum Tactic {
  /** Payers send their own payee dust, take its secrets, and never settle. */
  DUST_NEVER_SETTLED,
  /** The same with locks worth revealing, round after round, each with an expiry of its own. */
  REVEALS_FORCED,
  /** The same, while the hub has little gas to set aside. */
  REVEALS_FORCED_ON_LITTLE_GAS,
  /** Small locks expire first and a large one last, and the hub loses nearly all its gas. */
  GAS_CUT_OFF,
  /** The payee reveals after its own lock has expired, and the payer cancels. */
  LATE_REVEAL,
  /** Payers fill their halves with failed locks, and abandon a Close. */
  HALVES_STUFFED,
  /** A payer proposes a short timeout, and disputes with version 0 while the hub is down. */
  SHORT_TIMEOUT,
  /** A payer spends again what it withdrew after the hub's backup. */
  WITHDRAWAL_SPENT_AGAIN,
  /** A hub takes the secrets of a payee that has no gas, in several channels, and never pays. */
  HUB_DEFAULTS
}
