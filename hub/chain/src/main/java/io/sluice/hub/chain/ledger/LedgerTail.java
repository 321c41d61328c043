package io.sluice.hub.chain.ledger;

import io.sluice.hub.chain.rpc.Block;
import io.sluice.hub.chain.rpc.EthClient;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The ledger's logs between the confirmed block and the head. An ordinary node has only recent
 * state, so what held at the confirmed block is worked out from the head's state and these logs. It
 * reads each block once, unless the chain forks. For one thread at a time.
 */
public final class LedgerTail {
  private final EthClient eth;
  private final LedgerLogs logs;
  private final LedgerViews views;
  private @Nullable View last;

  /**
   * The logs after one block, up to another.
   *
   * @param logs in order and without a gap. A half or a secret in them is left out, to save memory.
   * @param headCount how many logs the ledger had written by the end of the head
   */
  public record View(Block confirmed, Block head, List<LedgerLog> logs, long headCount) {
    /**
     * How many logs the confirmed blocks have. It is too high if the provider left out the first
     * log after them, so it holds only once a confirmed log of this number has been seen.
     */
    public long confirmedCount() {
      return logs.isEmpty() ? headCount : logs.get(0).number() - 1;
    }

    /** Whether the logs go on to the head. */
    public boolean isWhole() {
      return confirmedCount() + logs.size() == headCount;
    }
  }

  public LedgerTail(EthClient eth, LedgerLogs logs, LedgerViews views) {
    this.eth = eth;
    this.logs = logs;
    this.views = views;
  }

  /**
   * Asks for no logs unless the ledger has counted new ones.
   *
   * @param knownCount the number of a log that is known to be confirmed, or zero
   * @param onRead gets the logs that are read, whole and before any check
   */
  public View read(Block confirmed, Block head, long knownCount, Consumer<List<LedgerLog>> onRead) {
    View before = last;
    last = null;
    long headCount = views.logCount(head);
    if (head.number() <= confirmed.number() || headCount == knownCount) {
      return new View(confirmed, head, List.of(), headCount);
    }
    List<LedgerLog> kept = new ArrayList<>();
    long from = confirmed.number() + 1;
    if (before != null && leadsTo(before, confirmed, head)) {
      before.logs().stream()
          .filter(log -> log.blockNumber() > confirmed.number())
          .forEach(kept::add);
      from = 1 + (before.headCount() == headCount ? head : before.head()).number();
    }
    List<LedgerLog> seen = logs.between(from, head.number());
    onRead.accept(seen);
    requireLeadingTo(head, seen);
    for (LedgerLog log : seen) {
      if (kept.isEmpty() || log.number() == kept.get(kept.size() - 1).number() + 1) {
        kept.add(withoutBulk(log));
      }
    }
    View view = new View(confirmed, head, List.copyOf(kept), headCount);
    last = view.isWhole() ? view : null;
    return view;
  }

  /** Fails unless the view has every log up to its head. */
  public View requireWhole(View view) {
    if (!view.isWhole()) {
      throw eth.distrust("left out a log of a block that is not confirmed yet");
    }
    return view;
  }

  /** For when the confirmed logs disagree with a view: the next read starts afresh. */
  public void forget() {
    last = null;
  }

  /** Whether an earlier view has the first of the blocks that are unconfirmed now. */
  private boolean leadsTo(View before, Block confirmed, Block head) {
    long end = before.head().number();
    return before.confirmed().number() <= confirmed.number()
        && end > confirmed.number()
        && end <= head.number()
        && eth.hashAt(end, head).equals(before.head().hash());
  }

  /**
   * Logs are asked for by number, so they could be of another fork than the head's state. An answer
   * comes from one chain, so its last log vouches for those before it.
   */
  private void requireLeadingTo(Block head, List<LedgerLog> seen) {
    if (!seen.isEmpty() && !seen.get(seen.size() - 1).isInOrJustBefore(head)) {
      logs.requireOnChain(seen.subList(seen.size() - 1, seen.size()));
      eth.requireOnChain(head.number(), head.hash());
    }
  }

  private static LedgerLog withoutBulk(LedgerLog log) {
    return log.content() instanceof LedgerLog.HalfHeld
            || log.content() instanceof LedgerLog.Revealed
        ? new LedgerLog(log.number(), log.blockNumber(), log.blockHash(), new LedgerLog.Other())
        : log;
  }
}
