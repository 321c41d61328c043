package io.sluice.hub.call;

import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Who has made a call. A method's handler gets it as its second parameter, if it has one.
 *
 * @param subscriptions null unless the call came over a WebSocket
 */
public record Caller(Grant grant, @Nullable Subscriptions subscriptions) {
  /** The token whose budget pays, unless the caller may spend all. */
  public Optional<String> spender() {
    return grant.isAdmin() ? Optional.empty() : Optional.of(grant.name());
  }

  /** The name of the caller's token, unless that is the owner's, which never ends. */
  public Optional<String> tokenName() {
    return grant.equals(Grant.OWNER) ? Optional.empty() : Optional.of(grant.name());
  }
}
