package io.sluice.hub.call;

import java.util.concurrent.CompletableFuture;

/** Checks API tokens. */
@FunctionalInterface
public interface Credentials {
  /** Fails with {@code UNAUTHORIZED} for a token that is unknown, revoked or expired. */
  CompletableFuture<Grant> check(String token);
}
