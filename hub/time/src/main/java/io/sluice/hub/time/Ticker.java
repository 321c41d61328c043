package io.sluice.hub.time;

import io.sluice.protocol.failure.RefusedException;
import java.time.Duration;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs a task again and again. A fault in one run does not end the later ones. */
public final class Ticker implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Ticker.class);

  private final ScheduledExecutorService thread;

  /** About once a second. */
  public Ticker(String name, Runnable task) {
    this(name, Duration.ofSeconds(1), task);
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The task catches its own faults.
  public Ticker(String name, Duration pause, Runnable task) {
    thread = Executors.newSingleThreadScheduledExecutor(work -> new Thread(work, name));
    thread.scheduleWithFixedDelay(
        () -> {
          try {
            task.run();
          } catch (RuntimeException e) {
            // The chain and the database raise their own alarms, and a stop interrupts the task.
            if (RefusedException.in(e).isEmpty() && !Thread.currentThread().isInterrupted()) {
              LOG.error("The {} failed, and will try again", name, e);
            }
          }
        },
        0,
        pause.toMillis(),
        TimeUnit.MILLISECONDS);
  }

  @Override
  public void close() {
    thread.shutdownNow();
  }
}
