package io.sluice.protocol.payment;

import io.sluice.protocol.crypto.SealingKey;
import io.sluice.protocol.invoice.InvoiceTerms;
import io.sluice.protocol.invoice.RefundNote;
import io.sluice.protocol.invoice.SealedPayment;
import io.sluice.protocol.invoice.SignedInvoice;
import io.sluice.protocol.route.LockNote;
import io.sluice.protocol.route.PartTag;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * What to pay, and the limits that hold for every try.
 *
 * @param terms a fixed invoice's. Otherwise the payer has put in its amount and its hash.
 * @param forPayee null if the locks tell the payee nothing
 * @param refund null unless it is one
 */
public record InvoiceOrder(
    InvoiceTerms terms, PayLimits limits, @Nullable ForPayee forPayee, @Nullable Refund refund) {

  /** What every lock tells the payee, and no hub. */
  public sealed interface ForPayee {}

  /** For a fixed invoice. */
  public record Refundable(RefundNote note) implements ForPayee {}

  /** It is sealed anew for each try, since a payee takes no old seal. */
  public record Sealed(SealingKey key, SealedPayment payment) implements ForPayee {}

  /**
   * The invoices that a refund counts against.
   *
   * @param feeInside whether the fee comes out of the shares, and not on top
   * @param triesBefore how many it had begun when it last had to wait
   */
  public record Refund(List<PaymentDetails.Share> shares, boolean feeInside, int triesBefore) {}

  /** For a fixed invoice. */
  public InvoiceOrder(SignedInvoice invoice, PayLimits limits) {
    this(invoice.terms(), limits, null, null);
  }

  /** For an invoice with no amount, or an address, which has no expiry of its own. */
  public static InvoiceOrder of(
      SignedInvoice request, SealedPayment payment, PayLimits limits, Instant now) {
    InvoiceTerms asked = request.terms();
    return new InvoiceOrder(
        asked.paidWith(payment, asked.isAddress() ? now.plus(SealedPayment.LIFE) : asked.expiry()),
        limits,
        new Sealed(asked.sealingKey(), payment),
        null);
  }

  public PaymentDetails details() {
    if (refund != null) {
      return new PaymentDetails("", null, false, refund.shares(), null);
    }
    if (forPayee instanceof Sealed sealed) {
      SealedPayment payment = sealed.payment();
      return new PaymentDetails(
          payment.note(), payment.id(), payment.refundTo() != null, List.of(), null);
    }
    return forPayee == null
        ? PaymentDetails.NONE
        : new PaymentDetails("", null, true, List.of(), null);
  }

  /** Whether this payment was ordered on the same terms. */
  public boolean isRepeatOf(PaymentRecord earlier) {
    return forPayee instanceof Sealed sealed
        ? sealed.payment().id().equals(earlier.details().target())
            && terms.amount().equals(earlier.amount())
        : earlier.invoice().equals(Optional.of(terms.hash()));
  }

  public boolean paysAddress() {
    return forPayee instanceof Sealed sealed
        && sealed.payment().target() == SealedPayment.Target.ADDRESS;
  }

  /**
   * The note for the locks of one plan.
   *
   * @param tag null unless they are parts
   * @param now the chain's time
   */
  public LockNote noteFor(@Nullable PartTag tag, Supplier<Instant> now, RandomGenerator random) {
    String meta = "";
    if (forPayee instanceof Sealed sealed) {
      meta = sealed.payment().asMeta(sealed.key(), now.get(), random);
    } else if (forPayee instanceof Refundable refundable) {
      meta = refundable.note().asMeta();
    }
    return new LockNote(
        LockNote.Purpose.INVOICE,
        List.of(),
        forPayee instanceof Sealed ? Bytes.EMPTY : terms.payeeData(),
        tag == null ? meta : (tag.asMeta() + " " + meta).strip());
  }

  Amount mostToLock() {
    return limits.mostToLock(terms.asset(), terms.amount());
  }

  boolean hasFeeInside() {
    return refund != null && refund.feeInside();
  }

  int triesBefore() {
    return refund == null ? 0 : refund.triesBefore();
  }

  /** For a refund. */
  InvoiceOrder afterTries(int tries) {
    Refund before = Objects.requireNonNull(refund);
    return new InvoiceOrder(
        terms, limits, forPayee, new Refund(before.shares(), before.feeInside(), tries));
  }

  /** For a sealed payment. Another amount has another secret. */
  InvoiceOrder withAmount(Amount amount) {
    Sealed before = (Sealed) Objects.requireNonNull(forPayee);
    SealedPayment payment = before.payment().withTotal(amount);
    return new InvoiceOrder(
        terms.paidWith(payment, terms.expiry()), limits, new Sealed(before.key(), payment), refund);
  }
}
