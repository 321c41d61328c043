package io.sluice.hub.time;

import java.time.Clock;
import java.time.Duration;
import java.util.concurrent.Executor;
import java.util.concurrent.Semaphore;

/** Where a {@link Scheduler} gets its time: from the system, or from a test that moves it. */
public interface TimeSource {
  Clock clock();

  /** Never goes backwards. Only the difference between two readings means anything. */
  long nanoTime();

  /** Runs the task once, on another thread, unless it is cancelled first. */
  Cancellable schedule(Duration delay, Runnable task);

  /** Blocks until the semaphore gives a permit, or the time has passed. */
  default void await(Semaphore wakeUp, Duration limit) throws InterruptedException {
    Cancellable timer = schedule(limit, wakeUp::release);
    try (timer) {
      wakeUp.acquire();
    }
  }

  /** For work that is due now. Its threads are not the timers', so no backlog delays a timer. */
  Executor workers();
}
