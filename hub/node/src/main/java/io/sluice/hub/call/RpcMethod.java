package io.sluice.hub.call;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.hub.json.Errors;
import io.sluice.rpc.Handler;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A method that the server offers.
 *
 * @param <T> the parts of a node that it calls
 * @param handler must not block; it may throw, or fail its future
 */
public record RpcMethod<T>(Spec spec, BiFunction<T, Params, CompletableFuture<JsonNode>> handler) {
  /** Answers the calls to these methods, and passes on the others. */
  public static <T> Handler serve(List<RpcMethod<T>> methods, T parts, Handler others) {
    Map<String, Handler> byName =
        methods.stream()
            .collect(
                Collectors.toUnmodifiableMap(
                    method -> method.spec.name(), method -> method.on(parts)));
    return call -> byName.getOrDefault(call.method(), others).handle(call);
  }

  public static <T> Handler serve(List<RpcMethod<T>> methods, T parts) {
    return serve(
        methods, parts, call -> CompletableFuture.failedFuture(Errors.noSuchMethod(call.method())));
  }

  public static <T, U> Stream<RpcMethod<U>> from(List<RpcMethod<T>> methods, Function<U, T> parts) {
    return methods.stream()
        .map(
            method ->
                method.spec.by(
                    (whole, params) -> method.handler.apply(parts.apply(whole), params)));
  }

  private Handler on(T parts) {
    List<String> fields = spec.params().fields();
    return call -> handler.apply(parts, Params.of(ApiCall.of(call), fields));
  }
}
