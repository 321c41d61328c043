package io.sluice.hub.chain.ledger;

import io.sluice.hub.chain.rpc.ProviderException;
import java.util.List;

/** Reads on through the ledger's logs, and hands out none after one that is missing. */
public final class LogSequence {
  private final LedgerLogs logs;
  private long nextBlock;
  private long count;
  private boolean broken;

  /** Starts at a block, after the logs that are already counted. */
  public LogSequence(LedgerLogs logs, long firstBlock, long count) {
    this.logs = logs;
    this.nextBlock = firstBlock;
    this.count = count;
  }

  /** The number of the last log handed out. */
  public long count() {
    return count;
  }

  /** The first block that has not been read. */
  public long nextBlock() {
    return nextBlock;
  }

  /** Whether a log went missing. It may lie in any range that was read, so this cannot go on. */
  public boolean isBroken() {
    return broken;
  }

  /**
   * The next logs, which may be none. A failed request leaves the sequence where it was.
   *
   * @param lastCount what the ledger itself had counted by the end of {@code lastBlock}
   */
  public List<LedgerLog> next(long lastBlock, long lastCount) {
    LedgerLogs.Page page = logs.page(Math.min(nextBlock, lastBlock), lastBlock);
    List<LedgerLog> unseen = page.logs().stream().filter(log -> log.number() > count).toList();
    long reached = count;
    for (LedgerLog log : unseen) {
      if (log.number() != reached + 1) {
        throw missing(reached + 1);
      }
      reached++;
    }
    if (reached > lastCount) {
      broken = true;
      throw logs.distrust("sent more logs than the ledger has counted");
    }
    if (reached < lastCount && page.lastBlock() == lastBlock) {
      throw missing(reached + 1);
    }
    count = reached;
    nextBlock = page.lastBlock() + 1;
    return unseen;
  }

  private ProviderException missing(long number) {
    broken = true;
    String hint = number == 1 ? ", or the configured start block is after it" : "";
    return logs.leftOut("log " + number + " of the ledger" + hint);
  }
}
