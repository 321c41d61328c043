package io.sluice.hub.time;

import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Joins futures. */
public final class Futures {
  private Futures() {}

  /** Their values in order, once all have them. */
  public static <T> CompletableFuture<List<T>> all(List<CompletableFuture<T>> futures) {
    return CompletableFuture.allOf(futures.toArray(CompletableFuture<?>[]::new))
        .thenApply(done -> futures.stream().map(CompletableFuture::join).toList());
  }
}
