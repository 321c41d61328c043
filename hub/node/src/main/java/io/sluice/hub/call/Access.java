package io.sluice.hub.call;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.hub.json.Errors;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.rpc.Layer;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The layers that say who is calling, and whether they may. */
public final class Access {
  private Access() {}

  /**
   * It looks at every call, and again before the answer to one that reads, which may have waited
   * long.
   */
  static Layer authentication(Credentials credentials, Map<String, Spec> methods) {
    return (given, next) -> {
      ApiCall call = ApiCall.of(given);
      String token = call.token();
      if (token == null) {
        return next.handle(call);
      }
      CompletableFuture<JsonNode> answer =
          credentials.check(token).thenCompose(grant -> next.handle(call.granted(grant)));
      Spec method = methods.get(call.method());
      return method != null && method.scopes().contains(Scope.READ)
          ? answer.thenCompose(result -> credentials.check(token).thenApply(still -> result))
          : answer;
    };
  }

  /** A method that an application's layer adds is for admin tokens alone. */
  static Layer authorization(Map<String, Spec> methods) {
    return (call, next) -> {
      Grant grant = ApiCall.of(call).grant();
      Spec method = methods.get(call.method());
      if (method == null && !grant.isAdmin()) {
        throw Errors.noSuchMethod(call.method());
      }
      if (method != null && !grant.hasAny(method.scopes())) {
        throw forbidden(method.name(), method.scopes());
      }
      return next.handle(call);
    };
  }

  public static RefusedException forbidden(String what, Set<Scope> scopes) {
    return Reason.FORBIDDEN.exception(
        what
            + " needs a token with the scope "
            + Stream.concat(scopes.stream().sorted(), Stream.of(Scope.ADMIN))
                .map(Scope::toString)
                .collect(Collectors.joining(" or ")));
  }
}
