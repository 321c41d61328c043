package io.sluice.hub.time;

import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeoutException;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A node's clock and all its timers. The tasks share a few threads, so none may block, and nor may
 * what follows a future that a timer completes.
 */
public final class Scheduler implements Executor {
  private static final Backoff LOOKS = Backoff.steady(Integer.MAX_VALUE, Duration.ofMillis(50));

  private static final Executor BLOCKING =
      Executors.newCachedThreadPool(work -> SystemTime.daemon(work, "sluice-blocking"));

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

  /** For short work that must not run on the caller's own thread. */
  @Override
  public void execute(Runnable task) {
    time.workers().execute(() -> background.run("running a task", task));
  }

  /**
   * Runs a step for each item, one after another, up to the first that fails. After a step that had
   * to wait it goes on in a worker, and not in whichever thread ended that step.
   */
  public <T> CompletableFuture<Void> inTurn(
      Collection<T> items, Function<T, CompletableFuture<?>> step) {
    CompletableFuture<Void> last = CompletableFuture.completedFuture(null);
    for (T item : items) {
      last =
          last.thenCompose(
              done -> {
                CompletableFuture<?> work = step.apply(item);
                return work.isDone() ? work.thenRun(() -> {}) : work.thenRunAsync(() -> {}, this);
              });
    }
    return last;
  }

  /** For the little work that has to block, such as writing a file. The caller bounds how much. */
  public Executor blocking() {
    return BLOCKING;
  }

  /**
   * For a thread of its own: blocks for this long, or until the semaphore gives a permit. In real
   * time it needs no timer, so it also ends while a slow task holds every timer's thread.
   */
  public void pause(Duration pause, Semaphore wakeUp) throws InterruptedException {
    time.await(wakeUp, pause);
  }

  /** The same, with nothing to cut it short but an interrupt. */
  public void pause(Duration pause) throws InterruptedException {
    pause(pause, new Semaphore(0));
  }

  /** Runs a task once. */
  public Cancellable after(Duration delay, Runnable task) {
    return time.schedule(delay, () -> background.run("running a timer", task));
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

  /** The same, for a future with no value. */
  public CompletableFuture<Void> completeAfter(Duration limit, CompletableFuture<Void> future) {
    return unlessDone(limit, future, () -> future.complete(null));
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
    return repeat(name, Duration.ZERO, pause, step);
  }

  /** The same, with the first run after a delay. */
  public Cancellable repeat(
      String name, Duration delay, Duration pause, Supplier<? extends CompletableFuture<?>> step) {
    return new Repetition(time, delay, pause, () -> background.start(name, step));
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

  /** Does something after each pause, such as asking again, until the future is done. */
  public void repeatUntil(CompletableFuture<?> answer, Duration pause, Runnable again) {
    after(
        pause,
        () -> {
          if (!answer.isDone()) {
            repeatUntil(answer, pause, again);
            again.run();
          }
        });
  }

  /** Tries again after each failure that is worth it, and ends as the last try did. */
  public <T extends @Nullable Object> CompletableFuture<T> retry(
      Backoff backoff, Predicate<Throwable> worthRetrying, Supplier<CompletableFuture<T>> attempt) {
    return Retry.start(time, backoff, attempt, value -> false, worthRetrying);
  }

  /**
   * Asks until an answer will do, and gives the last one. For what sends no word when it changes.
   */
  public <T> CompletableFuture<T> poll(
      Backoff backoff, Supplier<CompletableFuture<T>> question, Predicate<T> willDo) {
    return Retry.start(time, backoff, question, willDo.negate(), error -> false);
  }

  /** Whether the condition came true within the limit. */
  public CompletableFuture<Boolean> until(BooleanSupplier condition, Duration limit) {
    long began = nanoTime();
    return poll(
        LOOKS,
        () -> CompletableFuture.completedFuture(condition.getAsBoolean()),
        met -> met || since(began).compareTo(limit) > 0);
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
