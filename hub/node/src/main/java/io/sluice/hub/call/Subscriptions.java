package io.sluice.hub.call;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** What a WebSocket's caller has asked to be told. */
public interface Subscriptions {
  /** Gives the next items, or none after a while. It is asked again only once they are written. */
  @FunctionalInterface
  interface Source {
    CompletableFuture<List<JsonNode>> next();
  }

  /** Gives an id. The first notification follows the answer to this call. */
  String open(String notification, Source source);

  /** False if the connection has no such subscription. */
  boolean close(String id);
}
