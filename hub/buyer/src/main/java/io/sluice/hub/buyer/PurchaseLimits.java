package io.sluice.hub.buyer;

import io.sluice.protocol.route.FeeTerms;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Denomination;
import io.sluice.wire.bus.PeerAddress;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What a buyer may do for one request.
 *
 * @param maxFee on top of the price; null for the default, 1% of the price
 * @param topUp what to deposit when a channel falls short; null for never
 * @param hub with which to open a channel when none leads to the payee; null for never
 */
public record PurchaseLimits(
    long chainId,
    Address token,
    Denomination unit,
    Amount maxPrice,
    @Nullable Amount maxFee,
    @Nullable Amount topUp,
    @Nullable PeerAddress hub) {
  public PurchaseLimits withMaxFee(Amount fee) {
    return new PurchaseLimits(chainId, token, unit, maxPrice, fee, topUp, hub);
  }

  public PurchaseLimits withTopUp(Amount amount, @Nullable PeerAddress orOpenWith) {
    if (amount.isZero()) {
      throw new IllegalArgumentException("a top-up must be more than zero");
    }
    return new PurchaseLimits(chainId, token, unit, maxPrice, maxFee, amount, orOpenWith);
  }

  public Amount maxFeeFor(Amount price) {
    return Objects.requireNonNullElse(maxFee, FeeTerms.usualLimit(price));
  }
}
