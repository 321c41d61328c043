package io.sluice.hub.devnet;

import io.sluice.hub.time.Backoff;
import io.sluice.hub.time.Scheduler;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.BooleanSupplier;

/** Blocks a command or a benchmark while it waits for other processes. A node never uses it. */
public final class Waiting {
  private static final Scheduler SCHEDULER = Scheduler.system();
  private static final Backoff POLLS = Backoff.steady(Integer.MAX_VALUE, Duration.ofMillis(50));

  private Waiting() {}

  /**
   * Whether the condition came true within the limit. The condition runs on another thread, and may
   * block. An interrupt does not end the wait, and is kept for the caller.
   */
  public static boolean until(BooleanSupplier condition, Duration limit) {
    long began = SCHEDULER.nanoTime();
    try {
      return SCHEDULER
          .poll(
              POLLS,
              () -> CompletableFuture.supplyAsync(condition::getAsBoolean, SCHEDULER.blocking()),
              met -> met || SCHEDULER.since(began).compareTo(limit) > 0)
          .join();
    } catch (CompletionException e) {
      throw e.getCause() instanceof RuntimeException cause ? cause : e;
    }
  }

  public static void pause(Duration time) {
    SCHEDULER.delay(time).join();
  }
}
