package io.sluice.protocol.state;

import org.jspecify.annotations.Nullable;

/**
 * Our own steps towards the channel's end, and whether we can trust what we remember.
 *
 * @param disputing whether we have decided to dispute
 * @param restores how many of the node's losses of data the channel has taken account of
 * @param beforeReorg while a reorg has the channel frozen, what it had counted before
 */
public record Lifecycle(
    @Nullable Closing closing,
    boolean disputing,
    boolean frozen,
    long restores,
    @Nullable OnChain beforeReorg) {
  public boolean hasSignedClose() {
    return closing != null && closing.ours() != null;
  }

  public boolean hasAgreedClose() {
    return closing != null && closing.theirs() != null;
  }

  Lifecycle with(Closing next) {
    return new Lifecycle(next, disputing, frozen, restores, beforeReorg);
  }
}
