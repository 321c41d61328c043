package io.sluice.hub.payment;

import io.sluice.protocol.payment.PayLimits;
import io.sluice.protocol.route.FeeTerms;
import io.sluice.protocol.route.Stop;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.ChannelId;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A lock that is to reach a payee.
 *
 * @param hubs those that the payee is known to be at
 * @param margin how much time the payee needs left
 * @param channel the one to pay from; null for any
 * @param expiry that of the payee's lock; null for as late as {@code life} and the hubs allow
 * @param life of the payer's own lock; null for the configured one
 */
public record RouteRequest(
    Stop payee,
    List<Address> hubs,
    Amount amount,
    Duration margin,
    PayLimits limits,
    @Nullable ChannelId channel,
    @Nullable Instant expiry,
    @Nullable Duration life) {

  boolean isExchange() {
    return !limits.from().equals(payee.asset());
  }

  /** The largest first lock that the payer has accepted. No fee can be told from a rate. */
  Amount mostToLock() {
    Amount maxAmount = limits.maxAmount();
    Amount maxFee = limits.maxFee();
    if (isExchange()) {
      return Objects.requireNonNullElse(maxAmount, Amount.ZERO);
    }
    if (maxFee == null && maxAmount != null) {
      return maxAmount;
    }
    BigInteger withFee =
        amount.units().add(Objects.requireNonNullElse(maxFee, FeeTerms.usualLimit(amount)).units());
    return Amount.clamped(maxAmount == null ? withFee : withFee.min(maxAmount.units()));
  }
}
