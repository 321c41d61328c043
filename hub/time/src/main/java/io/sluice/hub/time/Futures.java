package io.sluice.hub.time;

import java.util.Collection;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** Joins futures, in the two ways that the JDK lacks. */
public final class Futures {
  private Futures() {}

  /** Their values in order, once all have them. */
  public static <T> CompletableFuture<List<T>> all(List<CompletableFuture<T>> futures) {
    return CompletableFuture.allOf(futures.toArray(CompletableFuture<?>[]::new))
        .thenApply(done -> futures.stream().map(CompletableFuture::join).toList());
  }

  /** Runs a step for each item, one after another, up to the first that fails. */
  public static <T> CompletableFuture<Void> inTurn(
      Collection<T> items, Function<T, CompletableFuture<?>> step) {
    CompletableFuture<Void> last = CompletableFuture.completedFuture(null);
    for (T item : items) {
      last = last.thenCompose(done -> step.apply(item).thenRun(() -> {}));
    }
    return last;
  }
}
