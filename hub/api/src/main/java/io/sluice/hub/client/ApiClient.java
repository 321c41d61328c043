package io.sluice.hub.client;

import io.sluice.api.Request;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;

/**
 * The typed API of one node, over HTTP or inside the process. A call fails with a {@link
 * io.sluice.protocol.failure.RefusedException} if the node refused, with an {@link
 * io.sluice.rpc.RpcException} for any other error that it gave, and with an {@link
 * java.io.UncheckedIOException} if no answer came. {@link
 * io.sluice.hub.json.Errors#mayHaveHappened} reads all three.
 */
public interface ApiClient {
  /** What follows the future must not block. */
  <R> CompletableFuture<R> callAsync(Request<R> request);

  default <R> R call(Request<R> request) {
    try {
      return callAsync(request).join();
    } catch (CompletionException e) {
      throw e.getCause() instanceof RuntimeException cause ? cause : e;
    }
  }
}
