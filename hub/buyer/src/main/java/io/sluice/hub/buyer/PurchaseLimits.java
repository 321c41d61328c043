package io.sluice.hub.buyer;

import io.sluice.protocol.route.FeeTerms;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Denomination;
import io.sluice.wire.bus.PeerAddress;
import java.math.BigInteger;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What a buyer may do for one request.
 *
 * @param maxFee on top of the price; null for the default, 1% of the price
 * @param topUp what to deposit when a channel falls short; null for never
 * @param hub with which to open a channel when none leads to the payee; null for never
 * @param maxTab the most that a seller may hold in advance: zero for no tabs, null for the default
 */
public record PurchaseLimits(
    long chainId,
    Address token,
    Denomination unit,
    Amount maxPrice,
    @Nullable Amount maxFee,
    @Nullable Amount topUp,
    @Nullable PeerAddress hub,
    @Nullable Amount maxTab) {
  /** The default cap, in highest prices. A tab gets there only once half as much has been spent. */
  private static final BigInteger USUAL_TAB = BigInteger.valueOf(10_000);

  public PurchaseLimits(
      long chainId,
      Address token,
      Denomination unit,
      Amount maxPrice,
      @Nullable Amount maxFee,
      @Nullable Amount topUp,
      @Nullable PeerAddress hub) {
    this(chainId, token, unit, maxPrice, maxFee, topUp, hub, null);
  }

  public PurchaseLimits withMaxTab(Amount cap) {
    return new PurchaseLimits(chainId, token, unit, maxPrice, maxFee, topUp, hub, cap);
  }

  public PurchaseLimits withMaxFee(Amount fee) {
    return new PurchaseLimits(chainId, token, unit, maxPrice, fee, topUp, hub, maxTab);
  }

  public PurchaseLimits withTopUp(Amount amount, @Nullable PeerAddress orOpenWith) {
    if (amount.isZero()) {
      throw new IllegalArgumentException("a top-up must be more than zero");
    }
    return new PurchaseLimits(chainId, token, unit, maxPrice, maxFee, amount, orOpenWith, maxTab);
  }

  Amount tabCap() {
    return maxTab != null ? maxTab : Amount.clamped(maxPrice.units().multiply(USUAL_TAB));
  }

  /**
   * A tab may be spent by few requests. So a limit above the usual counts once, and a lower one for
   * each request that the payment covers.
   */
  Amount maxFeeForTab(Amount amount, Amount price) {
    Amount usual = FeeTerms.usualLimit(amount);
    return maxFee == null
        ? usual
        : Amount.clamped(
            maxFee
                .units()
                .multiply(amount.units().divide(price.units()))
                .min(usual.units())
                .max(maxFee.units()));
  }

  public Amount maxFeeFor(Amount price) {
    return Objects.requireNonNullElse(maxFee, FeeTerms.usualLimit(price));
  }
}
