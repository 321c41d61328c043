package io.sluice.api.channel;

import io.sluice.protocol.value.Address;

/**
 * How a dispute stands.
 *
 * @param startedBy the other party, unless this node chose it
 */
public record DisputeInfo(Address startedBy, Step waitsFor) {
  /** What must happen next. */
  public enum Step {
    /** The node cannot pay for the next transaction: it needs gas, or a watchtower to send it. */
    GAS,
    /** The transaction that starts it is not confirmed. */
    START,
    /** The channel's {@code disputeDeadline} has not passed. */
    TIMEOUT,
    /** The transaction that pays out is not confirmed. */
    PAYOUT
  }
}
