package io.sluice.hub.config;

import io.sluice.protocol.value.Address;
import java.time.Duration;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Whom the node deals with, and on what dispute timeouts: the defaults of run-time settings.
 *
 * @param minDisputeTimeout null for each chain's own dispute timeout
 * @param allow the only proposers to accept; empty means anyone
 * @param deny those that may neither open channels, nor pay, nor be paid
 */
public record PolicyConfig(
    @Nullable Duration minDisputeTimeout,
    Duration maxDisputeTimeout,
    Set<Address> allow,
    Set<Address> deny) {
  public static final PolicyConfig DEFAULT =
      new PolicyConfig(null, Duration.ofDays(14), Set.of(), Set.of());

  public Duration minDisputeTimeoutOn(ChainConfig chain) {
    return Objects.requireNonNullElse(minDisputeTimeout, chain.disputeTimeout());
  }
}
