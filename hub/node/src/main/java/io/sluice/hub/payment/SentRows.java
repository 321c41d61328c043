package io.sluice.hub.payment;

import io.sluice.hub.event.EventWriter;
import io.sluice.persistence.history.PaymentTable;
import io.sluice.persistence.token.BudgetTable;
import io.sluice.protocol.MissingCase;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.payment.PaymentRecord;
import io.sluice.protocol.payment.PaymentRecord.Direction;
import io.sluice.protocol.payment.PaymentRecord.Result;
import io.sluice.protocol.state.Report;
import io.sluice.protocol.value.PaymentId;
import java.util.Optional;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/** Each change to a sent payment's row, with its event and its token's budget in the same write. */
record SentRows(Handle handle, EventWriter events) {
  /** Gives the earlier payment with this id, if there is one. */
  Optional<PaymentRecord> insertUnlessKnown(PaymentRecord payment, @Nullable String spender) {
    Optional<PaymentRecord> earlier = PaymentTable.find(handle, payment.id(), Direction.SENT);
    if (earlier.isEmpty()) {
      requireUnpaid(payment);
      if (spender != null) {
        BudgetTable.charge(handle, spender, payment, events.now());
      }
      PaymentTable.insert(handle, payment);
      events.add(payment);
    }
    return earlier;
  }

  /** False if the payment has ended meanwhile. */
  boolean retry(PaymentRecord planned, PaymentId attempt, boolean budgeted) {
    boolean pending = PaymentTable.retry(handle, planned, attempt);
    if (pending && budgeted) {
      BudgetTable.recharge(handle, planned, events.now());
    }
    return pending;
  }

  int forget(PaymentRecord refused, Failure why) {
    int deleted = PaymentTable.delete(handle, refused.id());
    if (deleted > 0) {
      BudgetTable.refund(handle, refused.id());
      events.addRefused(refused, why);
    }
    return deleted;
  }

  /** Gives the payment, unless it had ended already. */
  Optional<PaymentRecord> end(Report.Sent report) {
    Result result = resultOf(report);
    boolean surelyUnpaid =
        result.failure() != null && result.failure().reason() != Reason.HISTORY_LOST;
    // A hub that knows the secret could keep a second payment.
    boolean freesInvoice =
        result.failure() != null
            && surelyUnpaid
            && result.failure().reason() != Reason.SECRET_KNOWN;
    return PaymentTable.end(handle, report.payment(), result, freesInvoice)
        .map(
            id -> {
              if (surelyUnpaid) {
                BudgetTable.refund(handle, id);
              } else {
                BudgetTable.keep(handle, id);
              }
              PaymentRecord ended = PaymentTable.find(handle, id, Direction.SENT).orElseThrow();
              events.add(ended);
              return ended;
            });
  }

  private void requireUnpaid(PaymentRecord payment) {
    PaymentRecord.LockTerms lock = payment.lock();
    if (lock != null && payment.kind() == PaymentRecord.Kind.INVOICE) {
      PaymentTable.paying(handle, lock.hash())
          .map(SentRows::refusalAfter)
          .ifPresent(Failure::raise);
    }
  }

  private static Failure refusalAfter(PaymentRecord earlier) {
    Failure failure = earlier.result().failure();
    if (failure != null && failure.reason() == Reason.SECRET_KNOWN) {
      return failure;
    }
    return Reason.INVOICE_ALREADY_PAID.because(
        "the invoice "
            + (earlier.isPending() ? "is being" : "was")
            + " paid by payment "
            + earlier.id());
  }

  private static Result resultOf(Report.Sent report) {
    if (report instanceof Report.Succeeded paid) {
      return Result.of(paid.lockId(), paid.secret(), paid.transaction(), null);
    }
    if (report instanceof Report.Failed failed) {
      return Result.of(failed.lockId(), null, null, failed.failure());
    }
    throw MissingCase.of(Report.Sent.class, report);
  }
}
