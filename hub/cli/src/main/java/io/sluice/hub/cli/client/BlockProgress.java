package io.sluice.hub.cli.client;

import java.time.Duration;

/** Says how far a wait for confirmations has come, and why it stands still if it does. */
final class BlockProgress {
  static final String NOT_CURRENT =
      "; the node's view of the chain is not current: `sluice info` says why";

  /** Longer than a block of any public chain takes. */
  private static final Duration STANDSTILL = Duration.ofSeconds(15);

  private long firstBlock = -1;
  private long lastBlock = -1;
  private Duration movedAt = Duration.ZERO;
  private boolean explained;

  /** An idle node's head is old, so the count starts with the first new one. */
  long blocksAt(long head, Duration waited) {
    if (firstBlock < 0 && lastBlock >= 0 && head != lastBlock) {
      firstBlock = head - 1;
    }
    if (head != lastBlock) {
      lastBlock = head;
      movedAt = waited;
    }
    return firstBlock < 0 ? 0 : head - firstBlock;
  }

  /**
   * What to add to a line of progress. The causes are given once.
   *
   * @param fresh whether the node has a current view of the chain
   */
  String remark(Duration waited, boolean fresh) {
    Duration still = waited.minus(movedAt);
    // The longer a node has waited, the less often it looks.
    if (still.compareTo(STANDSTILL.plus(movedAt.dividedBy(8))) < 0) {
      return fresh ? "" : NOT_CURRENT;
    }
    String remark = "; no new block for " + still.toSeconds() + " s";
    if (explained) {
      return remark;
    }
    explained = true;
    return remark
        + ". A transaction counts only once more blocks follow it. A local chain may mine only on"
        + " demand: start it with `geth --dev --dev.period 1` or `anvil --block-time 1`. A public"
        + " one may be slow or halted, or its provider stuck, syncing or over its quota: see the"
        + " alarms in `sluice info`. The node goes on waiting even if you stop this command";
  }
}
