package io.sluice.hub.chain.watcher;

import io.sluice.hub.chain.ledger.LedgerLog;
import io.sluice.hub.chain.rpc.Block;
import io.sluice.hub.time.Scheduler;
import io.sluice.persistence.chain.Cursor;
import io.sluice.protocol.chain.PollPace;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * Spares the watcher its full poll while no log after the cursor concerns the node. Every event
 * that counts is then stored, whichever blocks are confirmed. For the watcher's thread.
 */
final class IdleWatch {
  /** The cursor and the confirmed time move only in a full poll. */
  private static final int IDLE_PAUSES_PER_FULL_POLL = 25;

  private final PollPace pace;
  private final Scheduler scheduler;
  private final NewLogs newLogs;
  private final WatcherCursor progress;
  private final Consumer<List<LedgerLog>> onRead;

  /** Whether the last poll ran to its end, and left nothing to do. */
  private boolean settled;

  private long fullPollNanos;
  private long awaitedBlock = -1;
  private Instant awaitedSince = Instant.EPOCH;

  IdleWatch(
      PollPace pace,
      Scheduler scheduler,
      NewLogs newLogs,
      WatcherCursor progress,
      Consumer<List<LedgerLog>> onRead) {
    this.pace = pace;
    this.scheduler = scheduler;
    this.newLogs = newLogs;
    this.progress = progress;
    this.onRead = onRead;
  }

  /** Whether the node is up to date under this head without a full poll. */
  boolean suffices(Block head, boolean needsConfirmed, ChainListener listener) {
    Duration betweenFullPolls = pace.idle().multipliedBy(IDLE_PAUSES_PER_FULL_POLL);
    boolean mayTry =
        settled
            && !needsConfirmed
            && !isAwaiting()
            && scheduler.since(fullPollNanos).compareTo(betweenFullPolls) < 0;
    settled = false;
    settled = mayTry && read(head, listener) && !isAwaiting();
    return settled;
  }

  /** After a full poll that has left nothing to do. */
  void caughtUp(Block head, ChainListener listener) {
    if (!pace.isSteady()) {
      fullPollNanos = scheduler.nanoTime();
      settled = isAwaiting() || read(head, listener);
    }
  }

  /** Since when a log of the node's has been waiting to be confirmed, if one is. */
  Optional<Instant> awaitedSince() {
    return isAwaiting() ? Optional.of(awaitedSince) : Optional.empty();
  }

  private boolean isAwaiting() {
    return awaitedBlock > progress.number();
  }

  private boolean read(Block head, ChainListener listener) {
    Cursor cursor = progress.cursor().orElse(null);
    if (cursor == null || !newLogs.readTo(head, cursor, onRead)) {
      return false;
    }
    awaitedBlock = newLogs.lastRelevantBlock(listener).orElse(-1);
    awaitedSince = scheduler.now();
    return true;
  }
}
