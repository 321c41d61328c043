package io.sluice.protocol.chain;

import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;

/**
 * How long a node allows for things to happen on one chain.
 *
 * @param margin how long before a lock's expiry its secret must be on its way to the chain
 * @param confirmation how long a block takes to count as confirmed
 * @param staleness how old the head may be before the node stops signing
 * @param inclusion how long a transaction may take to be mined
 */
public record Timing(
    Duration margin, Duration confirmation, Duration staleness, Duration inclusion) {
  /** How much sooner a forwarded lock must expire than the lock that pays for it. */
  public Duration hopGap() {
    return margin.plus(confirmation);
  }

  /** The longest outage after which a payment in flight can still be secured on chain. */
  public Duration safeOutage() {
    return margin.minus(staleness).minus(inclusion);
  }

  /** Below this, a dispute could end before the node has seen and answered it. */
  public Duration minDisputeTimeout() {
    return staleness.plus(confirmation).plus(inclusion);
  }

  /**
   * How long a dispute of ours waits for the other party's Sync. A minute covers its redialling.
   */
  public Duration syncPatience() {
    return Collections.min(List.of(Duration.ofMinutes(1), inclusion));
  }

  /** Whether a secret for a lock with this expiry could still be put on chain in time. */
  public boolean canSecure(Instant expiry, ChainView chain) {
    return chain.fresh() && chain.headTime().plus(margin).isBefore(expiry);
  }
}
