package io.sluice.api.payment;

import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.ChannelId;

/**
 * What one channel carries of a payment. One that is not split has a single part.
 *
 * @param amount what reaches the payee
 * @param fee zero for an exchange, and for a payment that was received
 */
public record PaymentPart(
    ChannelId channelAddress, Amount amount, Amount fee, PaymentInfo.Status status) {}
