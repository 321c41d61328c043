package io.sluice.protocol.books;

/** What an entry records. The names are stored. */
public enum EntryKind {
  DEPOSIT,
  DEPOSIT_FEE,
  WITHDRAWAL,
  WITHDRAWAL_FEE,
  CLOSE,
  CLOSING_FEE,
  DISPUTE,
  CREDIT,
  CLAIM,
  SEND,
  SWEEP,
  GAS,
  PAYMENT,
  ROUTING_FEE,
  FORWARD,
  FORWARDING_FEE,
  EXCHANGE,
  CAPACITY_FEE,
  REBALANCE,
  LOSS,
  /** The wallet's balance changed with no act of the node's. */
  OUTSIDE,
  /** What the wallet or a channel held before the books knew it. */
  OPENING,
  LOST_HISTORY
}
