package io.sluice.protocol.payment;

import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.LockHash;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a payment has beyond a plain one of an invoice. No hub sees any of it.
 *
 * @param note the payer's text
 * @param target null unless it pays an invoice with no amount or an address, whose hash this is
 * @param refunds empty unless it is a refund
 * @param waitingFor null unless a refund waits for its next try, because of this
 */
public record PaymentDetails(
    String note,
    @Nullable LockHash target,
    boolean refundable,
    List<Share> refunds,
    @Nullable Failure waitingFor) {
  public static final PaymentDetails NONE = new PaymentDetails("", null, false, List.of(), null);

  /**
   * How much of a refund counts against one payment.
   *
   * @param of the invoice's hash at its payee, and the payment's at its payer
   */
  public record Share(LockHash of, Amount amount) {}

  /** Of the payment that an invoice has taken. */
  public static PaymentDetails of(InvoiceState invoice) {
    Payer payer = invoice.payer();
    if (payer == null) {
      return NONE;
    }
    LockHash refundOf = payer.refundOf();
    return new PaymentDetails(
        payer.note(),
        invoice.invoice().terms().hasAmount() ? null : invoice.hash(),
        payer.refundTo() != null,
        refundOf == null ? List.of() : List.of(new Share(refundOf, invoice.amount())),
        null);
  }

  /** What a refund takes from its invoices in all. */
  public Amount refunded() {
    return refunds.stream().map(Share::amount).reduce(Amount.ZERO, Amount::plus);
  }

  PaymentDetails waiting(Failure why) {
    return new PaymentDetails(note, target, refundable, refunds, why);
  }
}
