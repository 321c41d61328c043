package io.sluice.hub.paywall;

import io.sluice.hub.time.Scheduler;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;

/**
 * Lets a number of requests go on at once. The sources of those that wait take turns, so a long
 * queue from one delays another by one request. The listener's limit on connections bounds the
 * queue's length.
 */
final class FairQueue {
  private final Map<Object, Set<Waiter>> waiting = new LinkedHashMap<>();
  private final Duration longestWait;
  private final Scheduler scheduler;
  private final Executor threads;
  private int free;

  private record Waiter(CompletableFuture<Turn> turn) {}

  /** A request's right to go on. Ending it twice is harmless. */
  final class Turn {
    private final AtomicBoolean ended = new AtomicBoolean();

    void end() {
      if (!ended.getAndSet(true)) {
        passOn();
      }
    }

    /** Starts the work, and ends the turn when that ends, however it does. */
    <T> CompletableFuture<T> during(Supplier<CompletableFuture<T>> work) {
      return CompletableFuture.completedFuture(this)
          .thenCompose(turn -> work.get())
          .whenComplete((result, error) -> end());
    }
  }

  FairQueue(int atOnce, Duration longestWait, Scheduler scheduler, Executor threads) {
    this.free = atOnce;
    this.longestWait = longestWait;
    this.scheduler = scheduler;
    this.threads = threads;
  }

  /**
   * Waits for a turn, and times out after the longest wait. To leave the queue sooner, fail the
   * future.
   */
  @SuppressWarnings("FutureReturnValueIgnored") // The caller sees the same failure.
  synchronized CompletableFuture<Turn> await(Object source) {
    if (free > 0) {
      free--;
      return CompletableFuture.completedFuture(new Turn());
    }
    CompletableFuture<Turn> turn = new CompletableFuture<>();
    Waiter waiter = new Waiter(turn);
    waiting.computeIfAbsent(source, first -> new LinkedHashSet<>()).add(waiter);
    scheduler.failAfter(longestWait, turn).whenComplete((given, failure) -> leave(source, waiter));
    return turn;
  }

  private synchronized void leave(Object source, Waiter waiter) {
    waiting.computeIfPresent(
        source, (same, queue) -> queue.remove(waiter) && queue.isEmpty() ? null : queue);
  }

  private synchronized void passOn() {
    if (waiting.isEmpty()) {
      free++;
      return;
    }
    Object source = waiting.keySet().iterator().next();
    Set<Waiter> queue = Objects.requireNonNull(waiting.remove(source));
    Waiter next = queue.iterator().next();
    queue.remove(next);
    if (!queue.isEmpty()) {
      waiting.put(source, queue);
    }
    threads.execute(
        () -> {
          if (!next.turn().complete(new Turn())) {
            passOn();
          }
        });
  }
}
