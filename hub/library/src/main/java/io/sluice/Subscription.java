package io.sluice;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A listener that is being told of events or messages, in order, on a thread of its own. What it
 * throws is logged, and it is told of the next.
 */
public final class Subscription implements AutoCloseable {
  /**
   * How long one call waits for news. After it, a subscription that was closed frees its thread.
   */
  static final Duration WAIT = Duration.ofSeconds(5);

  private static final Logger LOG = LoggerFactory.getLogger(Subscription.class);

  private final CompletableFuture<@Nullable Void> ended = new CompletableFuture<>();

  /** Some items, and the call that waits for those after them. */
  record Page<T>(List<T> items, Supplier<Page<T>> next) {}

  <T> Subscription(Peer peer, String what, Supplier<Page<T>> first, Consumer<T> listener) {
    peer.threads().execute(() -> follow(peer, what, first, listener));
  }

  /**
   * Returns a future that completes when this or its peer is closed. It fails if the events or
   * messages cannot be read.
   */
  public CompletableFuture<@Nullable Void> ended() {
    return ended.copy();
  }

  /** Stops it. An event that the listener is being given is the last. */
  @Override
  public void close() {
    ended.complete(null);
  }

  private <T> void follow(Peer peer, String what, Supplier<Page<T>> first, Consumer<T> listener) {
    try {
      for (Supplier<Page<T>> next = first; !ended.isDone(); ) {
        Page<T> page = next.get();
        page.items().stream()
            .takeWhile(item -> !ended.isDone())
            .forEach(item -> tell(listener, item, what));
        next = page.next();
      }
    } catch (RuntimeException | Error e) {
      if (peer.isClosed()) {
        close();
      } else if (ended.completeExceptionally(e)) {
        LOG.error("A listener is told of no more {}", what, e);
      }
    }
  }

  private static <T> void tell(Consumer<T> listener, T item, String what) {
    try {
      listener.accept(item);
    } catch (Throwable e) {
      LOG.error("A listener for {} has thrown. It will be told of the next.", what, e);
    }
  }
}
