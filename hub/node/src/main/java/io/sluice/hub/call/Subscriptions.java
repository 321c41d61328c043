package io.sluice.hub.call;

import java.util.List;
import java.util.concurrent.CompletableFuture;

/** What a WebSocket's caller has asked to be told. */
public interface Subscriptions {
  /**
   * Gives the next records, or none after a while. It is asked again only once they are written.
   */
  @FunctionalInterface
  interface Source {
    CompletableFuture<? extends List<?>> next();
  }

  /** Gives an id. The first notification follows the answer to this call. */
  String open(String notification, Source source);

  /** False if the connection has no such subscription. */
  boolean close(String id);
}
