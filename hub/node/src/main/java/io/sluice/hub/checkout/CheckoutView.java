package io.sluice.hub.checkout;

import io.sluice.api.invoice.InvoiceInfo;
import io.sluice.protocol.value.Amount;
import org.jspecify.annotations.Nullable;

/**
 * All that a checkout page learns of its invoice.
 *
 * @param amount none if the payer chooses it
 * @param chain its name, for people
 * @param secondsLeft by the chain's time, since a customer's clock may be wrong
 */
public record CheckoutView(
    String invoice,
    InvoiceInfo.Status status,
    @Nullable Amount amount,
    String symbol,
    int decimals,
    String chain,
    String memo,
    long secondsLeft,
    @Nullable String returnUrl,
    @Nullable String walletUrl) {}
