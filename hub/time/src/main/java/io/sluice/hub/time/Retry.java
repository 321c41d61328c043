package io.sluice.hub.time;

import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The tries of one call. They are not chained, so an endless retry needs no growing memory. */
final class Retry<T extends @Nullable Object> {
  private final TimeSource time;
  private final Backoff backoff;
  private final Predicate<T> againAfterValue;
  private final Predicate<Throwable> againAfterError;
  private final Supplier<CompletableFuture<T>> call;
  private final CompletableFuture<T> result = new CompletableFuture<>();

  private Retry(
      TimeSource time,
      Backoff backoff,
      Supplier<CompletableFuture<T>> call,
      Predicate<T> againAfterValue,
      Predicate<Throwable> againAfterError) {
    this.time = time;
    this.backoff = backoff;
    this.call = call;
    this.againAfterValue = againAfterValue;
    this.againAfterError = againAfterError;
  }

  /** Completing or cancelling the result ends the tries. */
  static <T extends @Nullable Object> CompletableFuture<T> start(
      TimeSource time,
      Backoff backoff,
      Supplier<CompletableFuture<T>> call,
      Predicate<T> againAfterValue,
      Predicate<Throwable> againAfterError) {
    Retry<T> retry = new Retry<>(time, backoff, call, againAfterValue, againAfterError);
    retry.attempt(1);
    return retry.result;
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Every outcome goes to the result.
  private void attempt(int number) {
    if (result.isDone()) {
      return;
    }
    CompletableFuture<T> outcome =
        CompletableFuture.completedFuture(number).thenCompose(unused -> call.get());
    outcome
        .handle(
            (value, error) ->
                number < backoff.tries()
                    && (error == null
                        ? againAfterValue.test(value)
                        : againAfterError.test(Faults.causeOf(error))))
        .thenAccept(
            again -> {
              if (again) {
                time.schedule(backoff.pauseAfter(number), () -> attempt(number + 1));
              } else {
                result.complete(outcome.join());
              }
            })
        .exceptionally(
            error -> {
              result.completeExceptionally(error);
              return null;
            });
  }
}
