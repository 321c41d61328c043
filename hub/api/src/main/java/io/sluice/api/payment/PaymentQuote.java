package io.sluice.api.payment;

import io.sluice.api.mapping.Inline;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.ChannelId;
import java.math.BigInteger;
import java.util.List;

/**
 * The route that a payment would take, and its price.
 *
 * @param fee zero for an exchange, whose fees are in {@code source}
 * @param channelAddress that of the first part, as is the route
 * @param parts one, unless the payment would be split
 */
public record PaymentQuote(
    long chainId,
    Address assetId,
    Amount amount,
    BigInteger fee,
    @Inline PaymentSource source,
    ChannelId channelAddress,
    List<QuotedHop> route,
    List<QuotedPart> parts) {}
