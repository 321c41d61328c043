package io.sluice.rpc;

import static java.util.concurrent.CompletableFuture.completedFuture;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/**
 * Asynchronous middleware. A layer can answer a call itself, pass it on, or see the answer on its
 * way back by chaining to the future that {@code next} gives.
 */
@FunctionalInterface
public interface Layer {
  /**
   * Handles a call without blocking. The caller sees an {@link RpcException} as it is, and any
   * other failure as an internal error that shows nothing of it.
   */
  CompletableFuture<JsonNode> handle(Call call, Handler next);

  /** Puts this layer in front of a handler. What either throws becomes a failed future. */
  default Handler before(Handler rest) {
    return call ->
        completedFuture(call)
            .thenCompose(
                given ->
                    handle(given, passed -> completedFuture(passed).thenCompose(rest::handle)));
  }

  /** Joins layers into one, the outermost first. A stack is a layer, so it nests in another. */
  static Layer stack(Layer... layers) {
    List<Layer> all = List.of(layers);
    return (call, next) -> {
      Handler rest = next;
      for (int i = all.size() - 1; i >= 0; i--) {
        rest = all.get(i).before(rest);
      }
      return rest.handle(call);
    };
  }
}
