package io.sluice.hub.call;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.rpc.Call;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A call, with what only the node's own layers see.
 *
 * @param token null for a call from inside the process
 * @param subscriptions null unless it came over a WebSocket
 */
public record ApiCall(
    String method,
    JsonNode params,
    @Nullable String token,
    Grant grant,
    @Nullable Subscriptions subscriptions)
    implements Call {
  /** One that needs no token. */
  public static ApiCall by(Grant grant, String method, JsonNode params) {
    return new ApiCall(method, params, null, grant, null);
  }

  /** For the lead of a cluster. The machine that took the call has checked its scope. */
  public static ApiCall relayed(
      String method, JsonNode params, String tokenName, List<String> scopes) {
    Set<Scope> known =
        Stream.of(Scope.values())
            .filter(scope -> scopes.contains(scope.toString()))
            .collect(Collectors.toSet());
    return by(tokenName.isEmpty() ? Grant.OWNER : new Grant(tokenName, known), method, params);
  }

  public static ApiCall of(Call call) {
    if (call instanceof ApiCall own) {
      return own;
    }
    throw new IllegalArgumentException(
        "a layer must pass on the call that it got, or one made by Call.with");
  }

  /** The token whose budget pays, unless the caller may spend all. */
  public Optional<String> spender() {
    return grant.isAdmin() ? Optional.empty() : Optional.of(grant.name());
  }

  /** The name of the caller's token, unless that is the owner's, which never ends. */
  public Optional<String> tokenName() {
    return grant.equals(Grant.OWNER) ? Optional.empty() : Optional.of(grant.name());
  }

  @Override
  public String caller() {
    return grant.name();
  }

  @Override
  public Call with(String otherMethod, JsonNode otherParams) {
    return new ApiCall(otherMethod, otherParams, token, grant, subscriptions);
  }

  ApiCall granted(Grant found) {
    return new ApiCall(method, params, token, found, subscriptions);
  }

  /** The token and the parameters stay out of logs. */
  @Override
  public String toString() {
    return method + " by " + caller();
  }
}
