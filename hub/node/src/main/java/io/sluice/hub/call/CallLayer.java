package io.sluice.hub.call;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.sluice.rpc.Layer;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** One of the node's own layers. Unlike the public {@link Layer}, it needs no JSON. */
@FunctionalInterface
interface CallLayer {
  /** The next handler never throws: it fails its future. */
  CompletableFuture<ApiResult> handle(ApiCall call, CallHandler next);

  /** Adapts an application's layer, which sees each result as JSON. */
  static CallLayer of(Layer application) {
    return (call, next) ->
        application
            .before(passed -> next.handle(ApiCall.of(passed)).thenApply(ApiResult::json))
            .handle(call)
            .thenApply(ApiResult.FromJson::new);
  }

  /** Puts layers in front of a handler, the outermost first. The whole never throws. */
  static CallHandler stack(List<CallLayer> layers, CallHandler last) {
    if (layers.isEmpty()) {
      return call -> completedFuture(call).thenCompose(last::handle);
    }
    CallLayer first = layers.get(0);
    CallHandler rest = stack(layers.subList(1, layers.size()), last);
    return call -> completedFuture(call).thenCompose(given -> first.handle(given, rest));
  }
}
