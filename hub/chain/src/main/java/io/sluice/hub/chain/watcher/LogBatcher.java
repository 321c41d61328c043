package io.sluice.hub.chain.watcher;

import io.sluice.hub.chain.ledger.LedgerLog;
import io.sluice.hub.chain.ledger.LedgerLogs;
import io.sluice.hub.chain.ledger.LogSequence;
import io.sluice.hub.chain.rpc.Block;
import io.sluice.hub.chain.rpc.EthClient;
import io.sluice.hub.time.Scheduler;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Gathers the confirmed logs after the cursor into batches of whole blocks. */
final class LogBatcher {
  private static final int BATCH_LOGS = 1000;

  // Each poll has several requests of its own, and new secrets wait for the next.
  private static final int QUERIES_PER_POLL = 32;
  private static final Duration TIME_PER_POLL = Duration.ofSeconds(5);

  /** After a gap, this many blocks before the cursor are read again: it may have passed a log. */
  private static final long RESCAN_BLOCKS = 128;

  private final EthClient eth;
  private final LedgerLogs logs;
  private final WatcherCursor progress;
  private final Scheduler scheduler;
  private final List<LedgerLog> gathered = new ArrayList<>();
  private final List<LedgerLog> answerEnds = new ArrayList<>();
  private @Nullable LogSequence sequence;
  private long lookBackBlocks;
  private volatile long blocksLeft;

  /**
   * Every log after the cursor, up to the end of a block.
   *
   * @param answerEnds the last log of each answer that the logs came in
   */
  record Batch(List<LedgerLog> logs, List<LedgerLog> answerEnds, Block last, long logCount) {}

  LogBatcher(EthClient eth, LedgerLogs logs, WatcherCursor progress, Scheduler scheduler) {
    this.eth = eth;
    this.logs = logs;
    this.progress = progress;
    this.scheduler = scheduler;
  }

  /** Reads for a few seconds at most. Empty means that it needs more. */
  Optional<Batch> next(Block confirmed, long logCount) {
    long began = scheduler.nanoTime();
    for (int queries = 1; ; queries++) {
      Optional<Batch> batch = afterOneQuery(confirmed, logCount);
      if (batch.isPresent()
          || queries == QUERIES_PER_POLL
          || scheduler.since(began).compareTo(TIME_PER_POLL) > 0) {
        return batch;
      }
    }
  }

  /** How many confirmed blocks it has yet to read. For any thread. */
  long blocksLeft() {
    return blocksLeft;
  }

  private Optional<Batch> afterOneQuery(Block confirmed, long logCount) {
    if (sequence == null) {
      long from = Math.max(0, progress.number() + 1 - lookBackBlocks);
      sequence = new LogSequence(logs, from, progress.logCount());
    }
    LogSequence reading = sequence;
    if (logCount < reading.count()) {
      restart();
      throw eth.distrust("counts fewer logs than the ledger has written");
    }
    if (reading.count() < logCount) {
      List<LedgerLog> answer = read(reading, confirmed, logCount);
      gathered.addAll(answer);
      if (!answer.isEmpty()) {
        answerEnds.add(answer.get(answer.size() - 1));
      }
    }
    blocksLeft = reading.count() == logCount ? 0 : confirmed.number() + 1 - reading.nextBlock();
    if (reading.count() == logCount) {
      return Optional.of(take(gathered.size(), confirmed, logCount));
    }
    if (gathered.size() < BATCH_LOGS) {
      return Optional.empty();
    }
    // Only a later log proves that a block's logs are all there.
    long lastBlock = gathered.get(gathered.size() - 1).blockNumber();
    int whole = (int) gathered.stream().filter(log -> log.blockNumber() < lastBlock).count();
    return whole == 0
        ? Optional.empty()
        : Optional.of(take(whole, eth.block(lastBlock - 1), gathered.get(whole - 1).number()));
  }

  private List<LedgerLog> read(LogSequence reading, Block confirmed, long logCount) {
    try {
      return reading.next(confirmed.number(), logCount);
    } finally {
      if (reading.isBroken()) {
        restart();
        lookBackBlocks = RESCAN_BLOCKS;
      }
    }
  }

  private Batch take(int size, Block last, long logCount) {
    Batch batch =
        new Batch(List.copyOf(gathered.subList(0, size)), List.copyOf(answerEnds), last, logCount);
    restart();
    lookBackBlocks = 0;
    return batch;
  }

  /** Drops what it has gathered. */
  void restart() {
    gathered.clear();
    answerEnds.clear();
    sequence = null;
  }
}
