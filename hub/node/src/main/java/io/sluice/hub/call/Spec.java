package io.sluice.hub.call;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;

/**
 * What a method takes and gives, and who may call it. The checks of a call and the OpenRPC document
 * both come from this.
 *
 * @param scopes those that allow it, besides admin
 */
public record Spec(String name, String summary, Set<Scope> scopes, Schema params, Schema result) {
  public static Spec of(String name, String summary, Scope... scopes) {
    return new Spec(name, summary, Set.of(scopes), Schema.OBJECT, Schema.OBJECT);
  }

  public Spec takes(Schema object) {
    return new Spec(name, summary, scopes, object, result);
  }

  public Spec gives(Schema answer) {
    return new Spec(name, summary, scopes, params, answer);
  }

  public <T> RpcMethod<T> by(BiFunction<T, Params, CompletableFuture<JsonNode>> handler) {
    return new RpcMethod<>(this, handler);
  }
}
