package io.sluice.hub.time;

import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeoutException;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A node's clock and all its timers. The tasks share one thread, so none may block, and nor may
 * what follows a future that a timer completes.
 */
public final class Scheduler {
  private static final Duration POLL_INTERVAL = Duration.ofMillis(50);

  private final TimeSource time;
  private final BackgroundWork background;

  public Scheduler(TimeSource time) {
    this.time = time;
    this.background = new BackgroundWork(time);
  }

  /** In real time. */
  public static Scheduler system() {
    return system(Clock.systemUTC());
  }

  /** Its timers run in real time, and its date is that of this clock. */
  public static Scheduler system(Clock clock) {
    return new Scheduler(new SystemTime(clock));
  }

  public Clock clock() {
    return time.clock();
  }

  public Instant now() {
    return time.clock().instant();
  }

  /** For {@link #since}. Unlike the date, it never jumps. */
  public long nanoTime() {
    return time.nanoTime();
  }

  public Duration since(long nanoTime) {
    return Duration.ofNanos(time.nanoTime() - nanoTime);
  }

  public BackgroundWork background() {
    return background;
  }

  /** Runs a task once. */
  public Cancellable after(Duration delay, Runnable task) {
    return time.schedule(delay, () -> background.run("a timer", task));
  }

  public CompletableFuture<@Nullable Void> delay(Duration delay) {
    CompletableFuture<@Nullable Void> passed = new CompletableFuture<>();
    time.schedule(delay, () -> passed.complete(null));
    return passed;
  }

  /** Completes the future with this value if it is not done in time, and gives it back. */
  public <T extends @Nullable Object> CompletableFuture<T> completeAfter(
      Duration limit, CompletableFuture<T> future, T otherwise) {
    return unlessDone(limit, future, () -> future.complete(otherwise));
  }

  /**
   * Fails the future with a {@link TimeoutException} if it is not done in time, and gives it back.
   */
  public <T extends @Nullable Object> CompletableFuture<T> failAfter(
      Duration limit, CompletableFuture<T> future) {
    return unlessDone(limit, future, () -> future.completeExceptionally(new TimeoutException()));
  }

  /**
   * Runs a step now, and again a pause after each run's future has ended, so runs never overlap. A
   * failure goes to {@link BackgroundWork}, under this name.
   */
  public Cancellable repeat(
      String name, Duration pause, Supplier<? extends CompletableFuture<?>> step) {
    return new Repetition(time, pause, () -> background.start(name, step));
  }

  /** The same, for a step that is over when it returns. */
  public Cancellable tick(String name, Duration pause, Runnable step) {
    return repeat(
        name,
        pause,
        () -> {
          step.run();
          return CompletableFuture.completedFuture(null);
        });
  }

  /** Tries again after each failure that is worth it, and ends as the last try did. */
  public <T extends @Nullable Object> CompletableFuture<T> retry(
      Backoff backoff, Predicate<Throwable> worthRetrying, Supplier<CompletableFuture<T>> attempt) {
    Retry<T> retry = new Retry<>(time, backoff, worthRetrying, attempt);
    retry.attempt(1);
    return retry.result();
  }

  /** Whether the condition came true within the limit. For what sends no word when it changes. */
  public CompletableFuture<Boolean> until(BooleanSupplier condition, Duration limit) {
    CompletableFuture<Boolean> met = new CompletableFuture<>();
    poll(condition, nanoTime(), limit, met);
    return met;
  }

  private void poll(
      BooleanSupplier condition, long began, Duration limit, CompletableFuture<Boolean> met) {
    try {
      if (condition.getAsBoolean()) {
        met.complete(true);
      } else if (since(began).compareTo(limit) > 0) {
        met.complete(false);
      } else {
        time.schedule(POLL_INTERVAL, () -> poll(condition, began, limit, met));
      }
    } catch (RuntimeException e) {
      met.completeExceptionally(e);
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The caller gets the future itself.
  private <T extends @Nullable Object> CompletableFuture<T> unlessDone(
      Duration limit, CompletableFuture<T> future, Runnable end) {
    if (!future.isDone()) {
      Cancellable timer = time.schedule(limit, end);
      future.whenComplete((value, error) -> timer.close());
    }
    return future;
  }
}
