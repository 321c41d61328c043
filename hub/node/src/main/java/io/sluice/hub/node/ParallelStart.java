package io.sluice.hub.node;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Function;

/**
 * Parts of a node that start on a thread of their own, while the caller starts others. The caller
 * adds this to its {@link Teardown}, also if it fails itself, at the place where the parts stop.
 */
final class ParallelStart<T> implements AutoCloseable {
  private final Teardown parts = new Teardown();
  private final CompletableFuture<T> result;

  ParallelStart(Function<Teardown, T> start) {
    // A new thread has the caller's context class loader, in which Akka looks for its settings.
    result =
        CompletableFuture.supplyAsync(
            () -> start.apply(parts), work -> new Thread(work, "sluice-start").start());
  }

  /** Throws what the start has thrown. */
  T await() {
    try {
      return result.join();
    } catch (CompletionException e) {
      if (e.getCause() instanceof Error error) {
        throw error;
      }
      throw e.getCause() instanceof RuntimeException cause ? cause : e;
    }
  }

  /** Lets the start end first, so that nothing is left running. */
  @Override
  public void close() {
    result.handle((started, failure) -> failure == null).join();
    parts.close();
  }
}
