package io.sluice.hub.history;

import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.invoice.InvoiceTerms;
import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.payment.InvoiceState;
import io.sluice.protocol.payment.PaymentRecord;
import io.sluice.protocol.payment.WaitingParts;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.PaymentId;
import java.math.BigInteger;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The parts that an invoice has taken, as one received payment. It has the first part's id. */
final class ReceivedParts {
  private static final Failure PARTLY_PAID =
      Reason.PARTLY_PAID.because("some of the payment's parts were never settled");
  private static final Failure UNPAID =
      Reason.EXPIRED.because("none of the payment's parts was settled");

  private ReceivedParts() {}

  /** The payment that begins when this lock, alone or as a part, is given the secret. */
  static PaymentRecord startOf(InvoiceState invoice, WaitingParts.Part part, Instant now) {
    Lock lock = part.lock();
    if (invoice.isInParts()) {
      return asPayment(invoice, lock, now);
    }
    InvoiceTerms terms = invoice.invoice().terms();
    return new PaymentRecord(
        new PaymentId(part.id().toString()),
        PaymentRecord.Direction.RECEIVED,
        kindOf(invoice),
        now,
        terms.asset().ledger().chainId(),
        part.channel(),
        part.from(),
        lock.asset(),
        lock.amount(),
        Amount.ZERO,
        terms.memo(),
        PaymentRecord.LockTerms.of(lock, invoice),
        null,
        PaymentRecord.Result.PENDING);
  }

  /** The lock is any of them. */
  static PaymentRecord asPayment(InvoiceState invoice, Lock lock, Instant now) {
    List<PaymentRecord.Part> parts = new ArrayList<>();
    BigInteger sum = BigInteger.ZERO;
    for (InvoiceState.Claimant claimant : invoice.claimants()) {
      Amount amount = Objects.requireNonNull(claimant.share()).amount();
      parts.add(new PaymentRecord.Part(claimant.channel(), amount, amount, claimant.status()));
      sum = sum.add(amount.units());
    }
    InvoiceTerms terms = invoice.invoice().terms();
    InvoiceState.Claimant first = invoice.claimants().get(0);
    return new PaymentRecord(
        new PaymentId(first.lock().toString()),
        PaymentRecord.Direction.RECEIVED,
        kindOf(invoice),
        now,
        terms.asset().ledger().chainId(),
        first.channel(),
        Objects.requireNonNull(first.share()).from(),
        lock.asset(),
        Amount.clamped(sum),
        Amount.ZERO,
        terms.memo(),
        PaymentRecord.LockTerms.of(lock, invoice),
        null,
        resultOf(invoice),
        List.copyOf(parts));
  }

  static PaymentRecord.Kind kindOf(@Nullable InvoiceState invoice) {
    return invoice != null && invoice.isRefund()
        ? PaymentRecord.Kind.REFUND
        : PaymentRecord.Kind.INVOICE;
  }

  private static PaymentRecord.Result resultOf(InvoiceState invoice) {
    if (invoice.stage() == InvoiceState.Stage.TAKEN) {
      return PaymentRecord.Result.PENDING;
    }
    if (invoice.stage() == InvoiceState.Stage.PAID) {
      return PaymentRecord.Result.of(0, invoice.secret(), null, null);
    }
    boolean any =
        invoice.claimants().stream()
            .anyMatch(part -> part.status() == PaymentRecord.Status.SUCCEEDED);
    return PaymentRecord.Result.of(0, null, null, any ? PARTLY_PAID : UNPAID);
  }
}
