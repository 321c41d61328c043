package io.sluice.api.payment;

import io.sluice.api.FailureInfo;
import io.sluice.api.mapping.Inline;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.Denomination;
import java.math.BigInteger;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The route that a payment would take, and its price.
 *
 * @param fee zero for an exchange, whose fees are in {@code source}
 * @param channelAddress that of the first part, as is the route
 * @param parts one, unless the payment would be split
 * @param symbol of the invoice's asset, as are the decimals. For an asset that the node does not
 *     know, they are the word of a hub on the route.
 * @param rate for an exchange, the whole units that the payer gives for each whole one that
 *     arrives, with all fees
 * @param failure why a payment with these limits would fail now
 */
public record PaymentQuote(
    long chainId,
    Address assetId,
    Amount amount,
    BigInteger fee,
    @Inline PaymentSource source,
    ChannelId channelAddress,
    List<QuotedHop> route,
    List<QuotedPart> parts,
    @Nullable String symbol,
    @Nullable Integer decimals,
    @Nullable String rate,
    @Nullable FailureInfo failure) {
  /** Returns the same price, with these facts about it. */
  public PaymentQuote with(
      @Nullable Denomination unit, @Nullable String rate, @Nullable FailureInfo failure) {
    return new PaymentQuote(
        chainId,
        assetId,
        amount,
        fee,
        source,
        channelAddress,
        route,
        parts,
        unit == null ? null : unit.symbol(),
        unit == null ? null : unit.decimals(),
        rate,
        failure);
  }
}
