package io.sluice.hub.chain.watcher;

import io.sluice.hub.chain.ledger.LedgerLog;
import io.sluice.hub.chain.ledger.LedgerLogs;
import io.sluice.hub.chain.ledger.LedgerTail;
import io.sluice.hub.chain.rpc.Block;
import io.sluice.hub.chain.rpc.EthClient;
import io.sluice.hub.config.ChainConfig;
import io.sluice.hub.config.Finality;
import io.sluice.persistence.chain.ReliedBlock;
import io.sluice.protocol.chain.ChainEvent;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/**
 * Keeps funds defended while blocks take too long to count: the tag {@code safe} or {@code
 * finalized} stands still under a head that moves, or a depth is too great for the chain's pace. A
 * dispute's timeout runs by the head, so a dispute is passed on once it has waited for {@code
 * confirmation-time}. Nothing that adds to a balance is. For the watcher's thread.
 */
final class LateConfirmation {
  /** A few long gaps between blocks say nothing about a chain's pace. */
  private static final int BLOCKS_TO_JUDGE = 10;

  private final ChainConfig config;
  private final EthClient eth;
  private final LedgerLogs logs;
  private final ReliedBlocks relied;
  private final Set<LedgerLog> passedOn = new HashSet<>();
  private CompletableFuture<List<LedgerLog>> storing = CompletableFuture.completedFuture(List.of());
  private int latePolls;
  private long firstLateHead;

  /** How far the confirmed block is behind the head, once that is known to be no passing fault. */
  private volatile Duration lag = Duration.ZERO;

  LateConfirmation(ChainConfig config, EthClient eth, LedgerLogs logs, ReliedBlocks relied) {
    this.config = config;
    this.eth = eth;
    this.logs = logs;
    this.relied = relied;
  }

  /** Takes the newest block that counts at a provider. */
  void saw(Block confirmed, Block head) {
    if (latePolls == 0) {
      firstLateHead = head.number();
    }
    latePolls = isOverdue(confirmed, head) ? latePolls + 1 : 0;
    // One stop of the chain makes a depth late too, but only until the stop itself is that deep.
    boolean lasts =
        isByTag()
            ? latePolls > eth.providerCount()
            : latePolls > 0 && confirmed.number() >= firstLateHead + BLOCKS_TO_JUDGE;
    lag = lasts ? Duration.between(confirmed.time(), head.time()) : Duration.ZERO;
  }

  /** Whether another provider may have a newer tag. */
  boolean isTagLate() {
    return isByTag() && latePolls > 0;
  }

  /** Passes on the disputes in blocks that should have been confirmed by now. */
  void passDisputes(LedgerTail.View unconfirmed, ChainListener listener) {
    if (latePolls == 0 || !storing.isDone()) {
      return;
    }
    passedOn.addAll(storing.exceptionally(notStored -> List.of()).join());
    passedOn.retainAll(new HashSet<>(unconfirmed.logs()));
    List<LedgerLog> due = new ArrayList<>();
    for (LedgerLog log : unconfirmed.logs()) {
      if (log.content() instanceof LedgerLog.Disputed dispute
          && listener.follows(dispute.channel())
          && !passedOn.contains(log)) {
        Block block = eth.block(log.blockNumber());
        if (!block.hash().equals(log.blockHash()) || !isOverdue(block, unconfirmed.head())) {
          break;
        }
        // If a reorg drops the block after all, the channel is read afresh.
        relied.add(ReliedBlock.byChannel(block.number(), block.hash(), dispute.channel()));
        due.add(log);
      }
    }
    List<ChainEvent> events = logs.events(due);
    storing =
        events.isEmpty()
            ? CompletableFuture.completedFuture(due)
            : listener.deliver(events).thenApply(stored -> due);
  }

  /** After a reorg, since a channel that is read afresh keeps only what is confirmed. */
  void forget() {
    passedOn.clear();
    storing = storing.handle((due, error) -> List.of());
  }

  /** For any thread. A block that is only a little late is usual. */
  Optional<String> alarm() {
    Duration behind = lag;
    if (behind.compareTo(config.timing().confirmation().multipliedBy(2)) <= 0) {
      return Optional.empty();
    }
    return Optional.of(
        isByTag()
            ? "the %s block is %d minutes behind the head, so deposits and payouts wait. The chain's finality may have stalled, a rollup may be posting no batches, or the providers may have lost their link to Ethereum"
                .formatted(config.finality(), behind.toMinutes())
            : "%s confirmations take %d seconds, but confirmation-time allows %d. Disputes are answered without waiting for them. Raise confirmation-time or lower confirmations, since the times of locks rest on it"
                .formatted(
                    config.finality(),
                    behind.toSeconds(),
                    config.timing().confirmation().toSeconds()));
  }

  private boolean isByTag() {
    return config.finality() instanceof Finality.Tag;
  }

  private boolean isOverdue(Block block, Block head) {
    return config.isPastConfirmation(block.time(), head.time());
  }
}
