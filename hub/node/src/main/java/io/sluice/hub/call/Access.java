package io.sluice.hub.call;

import io.sluice.api.Scope;
import io.sluice.hub.json.Errors;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The layers that say who is calling, and whether they may. Both take the scopes of each method.
 */
public final class Access {
  private Access() {}

  /**
   * Checks the token of every call. A call that reads may have waited long, so its token is checked
   * again before the answer.
   */
  static CallLayer authentication(Credentials credentials, Map<String, Set<Scope>> methods) {
    return (call, next) -> {
      String token = call.token();
      if (token == null) {
        return next.handle(call);
      }
      CompletableFuture<ApiResult> answer =
          credentials.check(token).thenCompose(grant -> next.handle(call.granted(grant)));
      return methods.getOrDefault(call.method(), Set.of()).contains(Scope.READ)
          ? answer.thenCompose(result -> credentials.check(token).thenApply(still -> result))
          : answer;
    };
  }

  /** A method that an application's layer adds is for admin tokens alone. */
  static CallLayer authorization(Map<String, Set<Scope>> methods) {
    return (call, next) -> {
      Grant grant = call.from().grant();
      Set<Scope> scopes = methods.get(call.method());
      if (scopes == null && !grant.isAdmin()) {
        throw Errors.noSuchMethod(call.method());
      }
      if (scopes != null && !grant.hasAny(scopes)) {
        throw forbidden(call.method(), scopes);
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
