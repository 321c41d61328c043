package io.sluice.protocol.chain;

import java.time.Instant;

/**
 * A node's knowledge of one chain at one moment.
 *
 * @param headTime the timestamp of the newest block
 * @param confirmedTime the timestamp of the newest confirmed block whose events are all stored
 * @param fresh false while the head is stale, the watcher is catching up, or it has halted
 * @param hasGas whether the node's account can pay for a transaction that protects its funds
 */
public record ChainView(Instant headTime, Instant confirmedTime, boolean fresh, boolean hasGas) {
  public static final ChainView UNKNOWN = new ChainView(Instant.EPOCH, Instant.EPOCH, false, false);
}
