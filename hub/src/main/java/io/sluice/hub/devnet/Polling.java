package io.sluice.hub.devnet;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;

/** Waits for what another process does. */
public final class Polling {
  private static final Duration INTERVAL = Duration.ofMillis(50);

  private Polling() {}

  /** Whether the condition came true within the limit. An interrupt is kept for the caller. */
  public static boolean until(BooleanSupplier condition, Duration limit) {
    long deadline = System.nanoTime() + limit.toNanos();
    Executor shortly =
        CompletableFuture.delayedExecutor(
            INTERVAL.toMillis(), TimeUnit.MILLISECONDS, Runnable::run);
    while (!condition.getAsBoolean()) {
      if (System.nanoTime() - deadline > 0) {
        return false;
      }
      CompletableFuture.runAsync(() -> {}, shortly).join();
    }
    return true;
  }
}
