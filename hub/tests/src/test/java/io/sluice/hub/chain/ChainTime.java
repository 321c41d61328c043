package io.sluice.hub.chain;

import io.sluice.hub.time.Cancellable;
import io.sluice.hub.time.MovedTime;
import io.sluice.hub.time.TimeSource;
import java.time.Clock;
import java.time.Duration;
import java.util.concurrent.Executor;

/** Timers that a test moves, under a clock that follows the test's chain and not those timers. */
record ChainTime(Clock clock, MovedTime timers) implements TimeSource {
  @Override
  public long nanoTime() {
    return timers.nanoTime();
  }

  @Override
  public Cancellable schedule(Duration delay, Runnable task) {
    return timers.schedule(delay, task);
  }

  @Override
  public Executor workers() {
    return timers.workers();
  }
}
