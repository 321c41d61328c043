package io.sluice.hub.call;

import static java.util.concurrent.CompletableFuture.failedFuture;

import io.sluice.hub.json.Errors;
import java.util.concurrent.CompletableFuture;

/** Answers calls. Unlike the public {@link io.sluice.rpc.Handler}, it needs no JSON. */
@FunctionalInterface
public interface CallHandler {
  CallHandler NO_SUCH_METHOD = call -> failedFuture(Errors.noSuchMethod(call.method()));

  /** It must not block. It may throw, or fail its future. */
  CompletableFuture<ApiResult> handle(ApiCall call);
}
