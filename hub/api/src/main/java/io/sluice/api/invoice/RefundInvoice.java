package io.sluice.api.invoice;

import io.sluice.api.ApiMethod;
import io.sluice.api.MovesFunds;
import io.sluice.api.Scope;
import io.sluice.api.mapping.Positive;
import io.sluice.api.payment.PaymentInfo;
import io.sluice.hub.records.Records;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.PaymentId;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Calls {@code invoice_refund}. A refund that cannot be paid now is answered as pending, and the
 * node goes on trying.
 *
 * @param lockHash the invoice's, or that of the payment that the node received
 * @param amount what the payer gets back, with the fee on top; by default all that is left
 * @param waitSeconds how long to wait for the outcome, before the answer is a pending payment
 */
@ApiMethod(
    name = "invoice_refund",
    summary = "Pays all or part of a payment back to a payer who has allowed it.",
    scopes = Scope.PAY)
public record RefundInvoice(
    LockHash lockHash,
    @Positive @Nullable Amount amount,
    @Nullable Amount maxFee,
    @Nullable PaymentId paymentId,
    @Nullable Duration waitSeconds)
    implements MovesFunds<PaymentInfo> {
  public RefundInvoice(LockHash lockHash) {
    this(lockHash, null, null, null, null);
  }

  public RefundInvoice withAmount(@Nullable Amount amount) {
    return Records.with(this, "amount", amount);
  }

  public RefundInvoice withMaxFee(@Nullable Amount maxFee) {
    return Records.with(this, "maxFee", maxFee);
  }

  @Override
  public RefundInvoice withPaymentId(@Nullable PaymentId paymentId) {
    return Records.with(this, "paymentId", paymentId);
  }

  public RefundInvoice withWaitSeconds(@Nullable Duration waitSeconds) {
    return Records.with(this, "waitSeconds", waitSeconds);
  }
}
