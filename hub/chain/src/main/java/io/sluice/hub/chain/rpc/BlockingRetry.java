package io.sluice.hub.chain.rpc;

import io.sluice.hub.time.Backoff;
import io.sluice.hub.time.Scheduler;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.Predicate;
import java.util.function.Supplier;

/**
 * {@link Scheduler#retry} for a call that blocks. The scheduler's thread must not block, so it only
 * times the pauses, and every try runs on the caller's thread.
 */
public final class BlockingRetry {
  private BlockingRetry() {}

  /** Returns or throws what the last try did. */
  @SuppressWarnings("FutureReturnValueIgnored") // That stage only ends the loop.
  public static <T> T run(
      Scheduler scheduler, Backoff backoff, Predicate<Throwable> worthRetrying, Supplier<T> call)
      throws InterruptedException {
    BlockingQueue<Runnable> tries = new LinkedBlockingQueue<>();
    CompletableFuture<T> result =
        scheduler.retry(
            backoff, worthRetrying, () -> CompletableFuture.supplyAsync(call, tries::add));
    result.whenComplete((value, error) -> tries.add(() -> {}));
    while (!result.isDone()) {
      tries.take().run();
    }
    try {
      return result.join();
    } catch (CompletionException e) {
      throw e.getCause() instanceof RuntimeException cause ? cause : e;
    }
  }
}
