package io.sluice.api.payment;

import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;

/** What the payer gives for a payment, in its own asset and with all fees. */
public record PaymentSource(long fromChainId, Address fromAssetId, Amount fromAmount) {}
