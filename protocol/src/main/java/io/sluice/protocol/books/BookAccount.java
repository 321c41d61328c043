package io.sluice.protocol.books;

/** Where an entry takes funds from, or puts them. The names are stored. */
public enum BookAccount {
  WALLET,
  /** The node's side of all its channels. */
  CHANNELS,
  /** What the ledger keeps for the wallet, because a transfer to it failed. */
  CREDITS,
  /** Any other address: the owner's capital comes from there, and payouts go there. */
  OUTSIDE,
  /** What happened before the books began, or in data that the node has lost. */
  UNRECORDED,
  FEES_EARNED,
  FEES_PAID,
  GAS,
  RECEIVED,
  SENT,
  EXCHANGED,
  LOSSES
}
