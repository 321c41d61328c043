package io.sluice.protocol.payment;

import io.sluice.protocol.invoice.RefundAddress;
import io.sluice.protocol.invoice.SealedPayment;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.LockHash;
import org.jspecify.annotations.Nullable;

/**
 * What the payer of an invoice has told its payee, and how much has gone back.
 *
 * @param total null unless the payer picked the amount, and with it the secret
 * @param refundOf null unless the payment is itself a refund, of this node's payment with this hash
 * @param refunding the sum of the refunds that have not ended, or whose outcome is in doubt
 */
public record Payer(
    @Nullable Amount total,
    String note,
    @Nullable RefundAddress refundTo,
    @Nullable LockHash refundOf,
    Amount refunding,
    Amount refunded) {

  public static Payer of(SealedPayment payment) {
    boolean refund = payment.target() == SealedPayment.Target.REFUND;
    return new Payer(
        payment.total(),
        payment.note(),
        refund ? null : payment.refundTo(),
        refund ? payment.id() : null,
        Amount.ZERO,
        Amount.ZERO);
  }

  /** Of a fixed invoice. */
  public static Payer of(RefundAddress refundTo) {
    return new Payer(null, "", refundTo, null, Amount.ZERO, Amount.ZERO);
  }

  /** Once this refund has started or ended, with this much of it against the invoice. */
  public Payer after(PaymentRecord refund, Amount share) {
    if (refund.isPending()) {
      return with(refunding.plus(share), refunded);
    }
    if (refund.result().failure() == null) {
      return with(refunding.minus(share), refunded.plus(share));
    }
    return refund.result().isSurelyUnpaid() ? with(refunding.minus(share), refunded) : this;
  }

  private Payer with(Amount nowRefunding, Amount nowRefunded) {
    return new Payer(total, note, refundTo, refundOf, nowRefunding, nowRefunded);
  }
}
