package io.sluice.hub.buyer;

import io.sluice.hub.config.Denomination;
import io.sluice.protocol.route.FeeTerms;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.wire.tcp.PeerAddress;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What a buyer may do for one request.
 *
 * @param maxFee on top of the price; null for the usual share
 * @param topUp what to deposit when a channel falls short; null for never
 * @param hub with which to open a channel when none leads to the payee; null for never
 */
public record Allowance(
    long chainId,
    Address token,
    Denomination unit,
    Amount maxPrice,
    @Nullable Amount maxFee,
    @Nullable Amount topUp,
    @Nullable PeerAddress hub) {
  public Allowance withMaxFee(Amount fee) {
    return new Allowance(chainId, token, unit, maxPrice, fee, topUp, hub);
  }

  public Allowance withTopUp(Amount amount, @Nullable PeerAddress orOpenWith) {
    if (amount.isZero()) {
      throw new IllegalArgumentException("a top-up must be more than zero");
    }
    return new Allowance(chainId, token, unit, maxPrice, maxFee, amount, orOpenWith);
  }

  public Amount maxFeeFor(Amount price) {
    return Objects.requireNonNullElse(maxFee, FeeTerms.usualLimit(price));
  }
}
