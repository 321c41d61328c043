package io.sluice.hub.config;

import io.sluice.protocol.value.Address;
import java.time.Duration;
import java.util.Set;

/**
 * Which proposals the node accepts, besides their chain and assets being configured.
 *
 * @param allow the only proposers to accept; empty means anyone
 */
public record PolicyConfig(Duration maxDisputeTimeout, Set<Address> allow, Set<Address> deny) {
  public static final PolicyConfig DEFAULT =
      new PolicyConfig(Duration.ofDays(14), Set.of(), Set.of());
}
