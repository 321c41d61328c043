package io.sluice.protocol.chain;

import java.time.Instant;

/**
 * A node's knowledge of one chain at one moment.
 *
 * @param headTime the timestamp of the newest block
 * @param confirmedTime the timestamp of the newest confirmed block whose events are all stored
 * @param fresh false while the head is stale, the watcher is catching up, or it has halted
 */
public record ChainView(Instant headTime, Instant confirmedTime, boolean fresh, Gas gas) {
  public static final ChainView UNKNOWN =
      new ChainView(Instant.EPOCH, Instant.EPOCH, false, Gas.NONE);

  /** Whether the node's account can pay for the transactions that protect its funds. */
  public boolean hasGas() {
    return gas.enough();
  }
}
