package io.sluice.api.payment;

import io.sluice.api.ApiMethod;
import io.sluice.api.Request;
import io.sluice.api.Scope;
import io.sluice.api.mapping.Positive;
import io.sluice.api.mapping.Range;
import io.sluice.hub.records.Records;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import org.jspecify.annotations.Nullable;

/**
 * Calls {@code pay_quote}.
 *
 * @param maxAmount the most to pay in all, in the payer's own asset
 * @param fromAssetId the asset to pay in, if it is not the invoice's
 * @param invoice or an address
 * @param amount for an address, or an invoice that has none
 */
@ApiMethod(
    name = "pay_quote",
    summary = "Shows the route and fees for an invoice.",
    scopes = {Scope.READ, Scope.PAY},
    harmlessTwice = true)
public record QuotePayment(
    @Nullable Amount maxFee,
    @Nullable Amount maxAmount,
    @Range(min = 1) @Nullable Long fromChainId,
    @Nullable Address fromAssetId,
    String invoice,
    @Positive @Nullable Amount amount)
    implements Request<PaymentQuote> {
  public QuotePayment(String invoice) {
    this(null, null, null, null, invoice, null);
  }

  public QuotePayment withMaxFee(@Nullable Amount maxFee) {
    return Records.with(this, "maxFee", maxFee);
  }

  public QuotePayment withMaxAmount(@Nullable Amount maxAmount) {
    return Records.with(this, "maxAmount", maxAmount);
  }

  public QuotePayment withFromChainId(@Nullable Long fromChainId) {
    return Records.with(this, "fromChainId", fromChainId);
  }

  public QuotePayment withFromAssetId(@Nullable Address fromAssetId) {
    return Records.with(this, "fromAssetId", fromAssetId);
  }

  public QuotePayment withAmount(@Nullable Amount amount) {
    return Records.with(this, "amount", amount);
  }
}
