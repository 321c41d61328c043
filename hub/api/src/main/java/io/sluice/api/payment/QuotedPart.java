package io.sluice.api.payment;

import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.ChannelId;
import java.math.BigInteger;
import java.util.List;

/**
 * One lock that a payment would send.
 *
 * @param amount what reaches the payee
 * @param fee zero for an exchange
 */
public record QuotedPart(
    ChannelId channelAddress, Amount amount, BigInteger fee, List<QuotedHop> route) {}
