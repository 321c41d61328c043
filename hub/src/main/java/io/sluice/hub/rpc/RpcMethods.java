package io.sluice.hub.rpc;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;

/** All the methods that a server offers. */
@FunctionalInterface
public interface RpcMethods {
  /** It must not block; it may throw, or fail its future. */
  CompletableFuture<JsonNode> call(String method, JsonNode params);

  static RpcMethods of(List<RpcMethod> methods) {
    return of(
        methods,
        (name, params) -> {
          throw new RpcException(RpcException.METHOD_NOT_FOUND, "no such method: " + name);
        });
  }

  static RpcMethods of(List<RpcMethod> methods, RpcMethods rest) {
    Map<String, RpcMethod> byName =
        methods.stream().collect(Collectors.toUnmodifiableMap(RpcMethod::name, method -> method));
    return (name, params) -> {
      RpcMethod method = byName.get(name);
      return method == null ? rest.call(name, params) : method.handler().apply(Params.of(params));
    };
  }

  /** Reads back JSON that a node wrote, with every digit. */
  static JsonNode parse(String json) {
    return Dispatcher.reread(json);
  }
}
