package io.sluice.hub.time;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** Runs a step again and again, until it is closed. */
final class Repetition implements Cancellable {
  private final TimeSource time;
  private final Duration pause;
  private final Supplier<CompletableFuture<?>> step;
  private volatile boolean closed;
  private volatile Cancellable timer = () -> {};

  /** The step's future must not fail. */
  Repetition(TimeSource time, Duration delay, Duration pause, Supplier<CompletableFuture<?>> step) {
    this.time = time;
    this.pause = pause;
    this.step = step;
    runAfter(delay);
  }

  @Override
  public void close() {
    closed = true;
    timer.close();
  }

  private void runAfter(Duration delay) {
    if (!closed) {
      timer = time.schedule(delay, this::run);
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // It cannot fail.
  private void run() {
    if (!closed) {
      step.get().thenRun(() -> runAfter(pause));
    }
  }
}
