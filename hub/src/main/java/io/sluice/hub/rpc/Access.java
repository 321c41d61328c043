package io.sluice.hub.rpc;

import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.rpc.Layer;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The layers that say who is calling, and whether they may. */
final class Access {
  private Access() {}

  /** It looks at every call, so a token that is revoked stops working on an open WebSocket too. */
  static Layer authentication(Credentials credentials) {
    return (given, next) -> {
      ApiCall call = ApiCall.of(given);
      String token = call.token();
      return token == null
          ? next.handle(call)
          : credentials.check(token).thenCompose(grant -> next.handle(call.granted(grant)));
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

  static RefusedException forbidden(String what, Set<Scope> scopes) {
    return Reason.FORBIDDEN.exception(
        what
            + " needs a token with the scope "
            + Stream.concat(scopes.stream().sorted(), Stream.of(Scope.ADMIN))
                .map(Scope::toString)
                .collect(Collectors.joining(" or ")));
  }
}
