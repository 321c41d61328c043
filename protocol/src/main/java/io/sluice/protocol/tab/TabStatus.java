package io.sluice.protocol.tab;

/** How a tab stands at its seller. The names are stored. */
public enum TabStatus {
  /** It has an id, and no payment yet. Nothing is stored. */
  UNPAID,
  OPEN,
  /** It takes no new request, and waits for those under way. */
  CLOSING,
  CLOSED,
  /** It is not the node's, or is from before a loss of data. */
  UNKNOWN
}
