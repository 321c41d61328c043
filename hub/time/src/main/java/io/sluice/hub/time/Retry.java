package io.sluice.hub.time;

import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The tries of one call. They are not chained, so an endless retry needs no growing memory. */
final class Retry<T extends @Nullable Object> {
  private final TimeSource time;
  private final Backoff backoff;
  private final Predicate<Throwable> worthRetrying;
  private final Supplier<CompletableFuture<T>> call;
  private final CompletableFuture<T> result = new CompletableFuture<>();

  Retry(
      TimeSource time,
      Backoff backoff,
      Predicate<Throwable> worthRetrying,
      Supplier<CompletableFuture<T>> call) {
    this.time = time;
    this.backoff = backoff;
    this.worthRetrying = worthRetrying;
    this.call = call;
  }

  /** Completing or cancelling it ends the tries. */
  CompletableFuture<T> result() {
    return result;
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Every outcome goes to the result.
  void attempt(int number) {
    if (result.isDone()) {
      return;
    }
    CompletableFuture.completedFuture(number)
        .thenCompose(unused -> call.get())
        .whenComplete(
            (value, error) -> {
              if (error == null) {
                result.complete(value);
              } else if (number < backoff.tries() && worthRetrying.test(Faults.causeOf(error))) {
                time.schedule(backoff.pauseAfter(number), () -> attempt(number + 1));
              } else {
                result.completeExceptionally(error);
              }
            });
  }
}
