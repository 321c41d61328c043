package io.sluice.hub.chain.watcher;

import io.sluice.hub.chain.rpc.Block;
import io.sluice.hub.chain.rpc.EthClient;
import io.sluice.persistence.chain.Cursor;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Notices that the chain has dropped a confirmed block, and takes the watcher over to the new
 * chain. The node stops signing meanwhile only if it has taken something from a dropped block.
 */
final class ReorgCheck {
  private static final Logger LOG = LoggerFactory.getLogger(ReorgCheck.class);

  private final EthClient eth;
  private final WatcherCursor progress;
  private final ReliedBlocks relied;
  private final Freshness freshness;
  private final Function<Reorg, CompletableFuture<?>> listener;

  /** How many answers have come since a block was first missed. Zero while none is. */
  private int answers;

  private volatile @Nullable Review review;

  /** What the watcher is to do under a head. */
  enum Verdict {
    READ_ON,
    WAIT,
    /** The cursor has gone back. */
    READ_AGAIN
  }

  /** The listener's check of its facts, as of a confirmed block of the new chain or a later one. */
  record Review(Reorg reorg, Block confirmed, CompletableFuture<?> outcome) {}

  ReorgCheck(
      EthClient eth,
      WatcherCursor progress,
      ReliedBlocks relied,
      Freshness freshness,
      Function<Reorg, CompletableFuture<?>> listener) {
    this.eth = eth;
    this.progress = progress;
    this.relied = relied;
    this.freshness = freshness;
    this.listener = listener;
  }

  Optional<Review> review() {
    return Optional.ofNullable(review);
  }

  boolean isUnderWay() {
    return answers > 0;
  }

  /**
   * Looks at one provider's chain.
   *
   * @param delivering whether the listener may yet store events of the old chain
   */
  Verdict check(Block head, Block confirmed, boolean delivering) {
    Review running = review;
    if (running != null) {
      return carryOn(running, head, confirmed);
    }
    Optional<Long> missed =
        relied.firstDropped(confirmed, progress.number()).or(() -> droppedCursor(head, confirmed));
    if (missed.isEmpty()) {
      return onOldChain(head);
    }
    // A restart must find the same.
    progress.flush();
    Reorg reorg = compare(head, confirmed, missed.get() - 1);
    if (reorg.mayChangeFacts()) {
      freshness.halted(true);
    }
    // The fault may be one provider's, which is on a short fork. So every other is asked first.
    if (++answers <= eth.providerCount() || !isNewest(head)) {
      eth.switchProvider();
      return Verdict.WAIT;
    }
    return delivering ? Verdict.WAIT : begin(reorg, confirmed);
  }

  /** A provider that has the blocks is believed once its head is no older than any other's. */
  private Verdict onOldChain(Block head) {
    if (answers == 0 || isNewest(head)) {
      answers = 0;
      return Verdict.READ_ON;
    }
    if (freshness.isOld(head)) {
      answers++;
      eth.switchProvider();
    }
    return Verdict.WAIT;
  }

  private Optional<Long> droppedCursor(Block head, Block confirmed) {
    // A provider that is merely behind has a head that is lower and also older.
    return progress
        .cursor()
        .filter(
            cursor ->
                (head.number() < cursor.number() && freshness.isAfterConfirmed(head))
                    || !eth.hashAt(cursor.number(), confirmed).equals(cursor.hash()))
        .map(Cursor::number);
  }

  private Reorg compare(Block head, Block confirmed, long latestRestart) {
    return relied.compareWith(
        head, Math.min(latestRestart, Math.min(progress.number(), confirmed.number())));
  }

  private boolean isNewest(Block head) {
    return !head.time().isBefore(freshness.headTime());
  }

  private Verdict begin(Reorg reorg, Block confirmed) {
    if (!reorg.mayChangeFacts()) {
      return finish(reorg);
    }
    // Set before the listener runs, since its reads must be of the new chain.
    Review next = new Review(reorg, confirmed, new CompletableFuture<>());
    review = next;
    review =
        new Review(
            reorg,
            confirmed,
            CompletableFuture.completedFuture(reorg).thenCompose(listener::apply));
    return Verdict.WAIT;
  }

  private Verdict carryOn(Review running, Block head, Block confirmed) {
    Reorg reorg = running.reorg();
    if (!running.outcome().isDone()) {
      return Verdict.WAIT;
    }
    if (!running.outcome().isCompletedExceptionally()) {
      return finish(reorg);
    }
    // The check may have failed because the chain changed again.
    Block before = running.confirmed();
    boolean sameChain = eth.hashAt(before.number(), confirmed).equals(before.hash());
    long latestRestart = reorg.restart().map(Cursor::number).orElse(-1L);
    return begin(sameChain ? reorg : compare(head, confirmed, latestRestart), confirmed);
  }

  private Verdict finish(Reorg reorg) {
    long before = progress.number();
    progress.rewind(reorg);
    relied.forget(reorg);
    review = null;
    answers = 0;
    LOG.warn(
        "chain {}: a reorg dropped confirmed blocks. The node had read to block {}, and reads on"
            + " from block {}",
        eth.chainId(),
        before,
        progress.number() + 1);
    return Verdict.READ_AGAIN;
  }
}
