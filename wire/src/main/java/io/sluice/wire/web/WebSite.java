package io.sluice.wire.web;

import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** All that a web listener serves beside the wire. Anyone may ask, so it holds nothing private. */
@FunctionalInterface
public interface WebSite {
  WebSite EMPTY = path -> CompletableFuture.completedFuture(Optional.empty());

  /**
   * Must not block. Nothing becomes 404, and a failure 503.
   *
   * @param path as the client sent it, without the query
   */
  CompletableFuture<Optional<WebFile>> get(String path);
}
