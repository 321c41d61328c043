package io.sluice.api.payment;

import io.sluice.api.ApiMethod;
import io.sluice.api.MovesFunds;
import io.sluice.api.Scope;
import io.sluice.api.mapping.Positive;
import io.sluice.api.mapping.Range;
import io.sluice.hub.records.Records;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.PaymentId;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Calls {@code pay_send}.
 *
 * @param maxAmount the most to pay in all, in the payer's own asset
 * @param fromAssetId the asset to pay in, if it is not the invoice's
 * @param amount for an address, an invoice that has none, or a direct payment
 * @param note for the payee alone; only where the payer picks the amount
 * @param refundable whether the payee is told where to send refunds, and so who pays
 * @param waitSeconds how long to wait for the outcome, before the answer is a pending payment
 */
@ApiMethod(
    name = "pay_send",
    summary = "Pays an invoice, an address, or the other party of a channel directly.",
    scopes = Scope.PAY)
public record SendPayment(
    @Nullable Amount maxFee,
    @Nullable Amount maxAmount,
    @Range(min = 1) @Nullable Long fromChainId,
    @Nullable Address fromAssetId,
    @Nullable String invoice,
    @Nullable PaymentId paymentId,
    @Nullable ChannelId channelAddress,
    @Nullable Address assetId,
    @Positive @Nullable Amount amount,
    @Nullable Duration waitSeconds,
    @Nullable String address,
    @Nullable String note,
    @Nullable Boolean refundable)
    implements MovesFunds<PaymentInfo> {
  /** Pays an invoice. */
  public SendPayment(String invoice) {
    this(null, null, null, null, invoice, null, null, null, null, null, null, null, null);
  }

  /** Pays an address. */
  public SendPayment(String address, Amount amount) {
    this(null, null, null, null, null, null, null, null, amount, null, address, null, null);
  }

  /** Pays the other party of a channel directly. */
  public SendPayment(ChannelId channelAddress, Address assetId, Amount amount) {
    this(
        null,
        null,
        null,
        null,
        null,
        null,
        channelAddress,
        assetId,
        amount,
        null,
        null,
        null,
        null);
  }

  public SendPayment withMaxFee(@Nullable Amount maxFee) {
    return Records.with(this, "maxFee", maxFee);
  }

  public SendPayment withMaxAmount(@Nullable Amount maxAmount) {
    return Records.with(this, "maxAmount", maxAmount);
  }

  public SendPayment withFromChainId(@Nullable Long fromChainId) {
    return Records.with(this, "fromChainId", fromChainId);
  }

  public SendPayment withFromAssetId(@Nullable Address fromAssetId) {
    return Records.with(this, "fromAssetId", fromAssetId);
  }

  @Override
  public SendPayment withPaymentId(@Nullable PaymentId paymentId) {
    return Records.with(this, "paymentId", paymentId);
  }

  public SendPayment withWaitSeconds(@Nullable Duration waitSeconds) {
    return Records.with(this, "waitSeconds", waitSeconds);
  }

  public SendPayment withAmount(@Nullable Amount amount) {
    return Records.with(this, "amount", amount);
  }

  public SendPayment withNote(@Nullable String note) {
    return Records.with(this, "note", note);
  }

  public SendPayment withRefundable(@Nullable Boolean refundable) {
    return Records.with(this, "refundable", refundable);
  }
}
