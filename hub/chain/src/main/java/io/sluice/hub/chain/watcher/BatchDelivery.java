package io.sluice.hub.chain.watcher;

import io.sluice.hub.chain.rpc.Block;
import io.sluice.hub.time.Scheduler;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** Hands one batch to the listener until it is stored, without holding up the watcher. */
final class BatchDelivery {
  private static final Duration RETRY_PAUSE = Duration.ofMillis(500);
  private static final Duration LISTENER_TIMEOUT = Duration.ofSeconds(30);

  private final LogBatcher.Batch batch;
  private final Block head;
  private final Scheduler scheduler;
  private final Supplier<CompletableFuture<?>> attempt;
  private final Runnable onStored;
  private CompletableFuture<?> outcome = new CompletableFuture<>();
  private long attemptedAtNanos;
  private int attempts;

  BatchDelivery(
      LogBatcher.Batch batch,
      Block head,
      Scheduler scheduler,
      Supplier<CompletableFuture<?>> attempt,
      Runnable onStored) {
    this.batch = batch;
    this.head = head;
    this.scheduler = scheduler;
    this.attempt = attempt;
    this.onStored = onStored;
  }

  LogBatcher.Batch batch() {
    return batch;
  }

  /** The head under which the batch was confirmed. */
  Block head() {
    return head;
  }

  boolean wasRepeated() {
    return attempts > 1;
  }

  /** Tries, or tries again, if it is time to. True once the events are stored. */
  @SuppressWarnings("FutureReturnValueIgnored") // A failure is read from the outcome itself.
  boolean advance() {
    Duration wait = outcome.isDone() ? RETRY_PAUSE : LISTENER_TIMEOUT;
    if (!isStored() && (attempts == 0 || scheduler.since(attemptedAtNanos).compareTo(wait) > 0)) {
      attempts++;
      attemptedAtNanos = scheduler.nanoTime();
      try {
        outcome = attempt.get();
      } catch (RuntimeException e) {
        outcome = CompletableFuture.failedFuture(e);
      }
      outcome.thenRun(onStored);
    }
    return isStored();
  }

  private boolean isStored() {
    return outcome.isDone() && !outcome.isCompletedExceptionally();
  }
}
