package io.sluice.protocol.route;

import io.sluice.protocol.value.Amount;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A hub's terms for forwarding to one node, in one asset and against one asset.
 *
 * @param fee in the asset that is forwarded
 * @param rate null if the two assets are the same
 * @param gap how much later the lock that the hub receives must expire than the one that it offers
 * @param longestLock what the lock that it offers may not outlive
 */
public record HopTerms(FeeTerms fee, @Nullable Rate rate, Duration gap, Duration longestLock) {
  /** Terms with no exchange. */
  public HopTerms(FeeTerms fee, Duration gap, Duration longestLock) {
    this(fee, null, gap, longestLock);
  }

  /** What the hub must receive to forward this much; empty if that is too large for an amount. */
  public Optional<Amount> price(Amount forwarded) {
    return fee.gross(forwarded)
        .flatMap(gross -> rate == null ? Optional.of(gross) : rate.costOf(gross));
  }

  /** The most that the hub forwards for this much: the inverse of {@link #price}. */
  Amount forwardable(Amount received) {
    return fee.net(rate == null ? received : rate.bought(received));
  }
}
