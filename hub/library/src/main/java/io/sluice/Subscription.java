package io.sluice;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A listener that is being told of events or messages, in order, on a thread of its own. */
public final class Subscription implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Subscription.class);
  private static final int WAIT_SECONDS = 5;

  private final CompletableFuture<@Nullable Void> ended = new CompletableFuture<>();

  /** It follows a method that gives pages of items in a field, each page with a cursor. */
  Subscription(
      Peer peer, String method, ObjectNode params, String field, Consumer<JsonNode> listener) {
    Thread thread =
        new Thread(
            () -> follow(peer, method, params.put("waitSeconds", WAIT_SECONDS), field, listener),
            "sluice-listener");
    thread.setDaemon(true);
    thread.start();
  }

  /**
   * Returns a future that completes when this or its peer is closed. It fails if the listener has
   * thrown, since going on would skip an event, or if the events cannot be read.
   */
  public CompletableFuture<@Nullable Void> ended() {
    return ended.copy();
  }

  /** Stops it. An event that the listener is being given is the last. */
  @Override
  public void close() {
    ended.complete(null);
  }

  private void follow(
      Peer peer, String method, ObjectNode params, String field, Consumer<JsonNode> listener) {
    try {
      while (!ended.isDone()) {
        JsonNode page = peer.call(method, params).join();
        page.path(field).valueStream().takeWhile(item -> !ended.isDone()).forEach(listener);
        params.set("after", page.path("cursor"));
      }
    } catch (RuntimeException | Error e) {
      if (peer.isClosed()) {
        close();
      } else if (ended.completeExceptionally(e)) {
        LOG.error("A listener is told of no more {}", field, e);
      }
    }
  }
}
