package io.sluice.hub.view;

import io.sluice.api.FailureInfo;
import io.sluice.api.invoice.DecodedInvoice;
import io.sluice.api.invoice.InvoiceChange;
import io.sluice.api.invoice.InvoiceInfo;
import io.sluice.api.invoice.InvoiceRefunds;
import io.sluice.protocol.invoice.InvoiceTerms;
import io.sluice.protocol.invoice.InvoiceText;
import io.sluice.protocol.invoice.IssueTime;
import io.sluice.protocol.invoice.SignedInvoice;
import io.sluice.protocol.payment.InvoiceState;
import io.sluice.protocol.payment.Payer;
import io.sluice.protocol.payment.PaymentDetails;
import io.sluice.protocol.payment.PaymentRecord;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Denomination;
import io.sluice.protocol.value.PaymentId;
import java.time.Duration;
import java.time.Instant;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Invoices as the API shows them. */
public final class InvoiceViews {
  private InvoiceViews() {}

  public static InvoiceInfo of(
      InvoiceState state, InvoiceInfo.Status status, @Nullable String checkoutUrl) {
    InvoiceTerms terms = state.invoice().terms();
    return new InvoiceInfo(
        InvoiceText.format(state.invoice()),
        terms.hash(),
        status,
        amountOrNull(state.amount()),
        terms.asset().token(),
        terms.asset().ledger().chainId(),
        terms.memo(),
        terms.expiry(),
        IssueTime.of(terms),
        state.reference(),
        holdOf(terms),
        heldUntil(state),
        noteOf(PaymentDetails.of(state)),
        refundsOf(state),
        failureOf(state),
        checkoutUrl);
  }

  /** For an invoice that has just been held or cancelled. */
  public static InvoiceChange change(InvoiceState state, InvoiceInfo.Status status) {
    InvoiceTerms terms = state.invoice().terms();
    return new InvoiceChange(
        terms.hash(),
        status,
        state.reference(),
        amountOrNull(state.amount()),
        terms.asset().token(),
        terms.asset().ledger().chainId(),
        terms.memo(),
        null,
        heldUntil(state),
        noteOf(PaymentDetails.of(state)),
        null,
        failureOf(state));
  }

  public static InvoiceChange paidBy(PaymentRecord payment) {
    PaymentRecord.LockTerms lock = Objects.requireNonNull(payment.lock());
    return new InvoiceChange(
        Objects.requireNonNullElse(lock.details().target(), lock.hash()),
        InvoiceInfo.Status.PAID,
        lock.reference(),
        payment.amount(),
        payment.asset(),
        payment.chainId(),
        payment.memo(),
        payment.id(),
        null,
        noteOf(lock.details()),
        null,
        null);
  }

  public static InvoiceChange refundedBy(InvoiceState state, PaymentId refund, Amount share) {
    InvoiceTerms terms = state.invoice().terms();
    return new InvoiceChange(
        terms.hash(),
        InvoiceInfo.Status.PAID,
        state.reference(),
        share,
        terms.asset().token(),
        terms.asset().ledger().chainId(),
        terms.memo(),
        refund,
        null,
        null,
        refundsOf(state),
        null);
  }

  /** The unit is null for an asset that the node does not carry. */
  public static DecodedInvoice decoded(
      SignedInvoice invoice, @Nullable Denomination unit, Instant now) {
    InvoiceTerms terms = invoice.terms();
    return new DecodedInvoice(
        terms.hash(),
        terms.payee(),
        terms.isAddress(),
        amountOrNull(terms.amount()),
        terms.asset().token(),
        unit == null ? null : unit.symbol(),
        unit == null ? null : unit.decimals(),
        terms.asset().ledger().chainId(),
        terms.asset().ledger().contract(),
        terms.memo(),
        terms.isAddress() ? null : terms.expiry(),
        !terms.isAddress() && invoice.hasExpired(now),
        holdOf(terms),
        terms.hubs().stream().distinct().toList());
  }

  static @Nullable String noteOf(PaymentDetails details) {
    return details.note().isEmpty() ? null : details.note();
  }

  private static @Nullable Amount amountOrNull(Amount amount) {
    return amount.isZero() ? null : amount;
  }

  private static @Nullable InvoiceRefunds refundsOf(InvoiceState state) {
    Payer payer = state.payer();
    return payer == null || payer.refundTo() == null
        ? null
        : new InvoiceRefunds(payer.refunded(), state.refundable());
  }

  private static @Nullable Duration holdOf(InvoiceTerms terms) {
    return terms.isHold() ? terms.hold() : null;
  }

  private static @Nullable Instant heldUntil(InvoiceState state) {
    InvoiceState.Held held = state.held();
    return held == null ? null : held.until();
  }

  private static @Nullable FailureInfo failureOf(InvoiceState state) {
    return state.whyCancelled().map(PaymentViews::of).orElse(null);
  }
}
