package io.sluice.hub.history;

import io.sluice.persistence.database.Database;
import io.sluice.persistence.history.HistoryIndex;
import io.sluice.persistence.history.Numbered;
import io.sluice.persistence.history.NumberedTable;
import io.sluice.protocol.payment.InvoiceState;
import io.sluice.protocol.payment.OpenPayment;
import io.sluice.protocol.payment.PaymentRecord;
import io.sluice.protocol.payment.SmallPayments;
import io.sluice.protocol.payment.WaitingParts;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.PaymentId;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/**
 * What the history's actor keeps between its writes: every open payment, and the newest invoices
 * that still wait. Only the actor changes it, and only while no write of its own is under way.
 */
final class HistoryMemory {
  private static final int MOST_INVOICES = 16_384;

  final HistoryIndex index;

  /** Unlike the rest, it is changed within a write. */
  final WaitingParts waitingParts = new WaitingParts();

  /** So is this. */
  final SmallPayments smallPayments = new SmallPayments();

  HistoryIndex.Positions last;

  /** Any thread may read these. */
  private final Map<PaymentId, Open> payments = new ConcurrentHashMap<>();

  private final Map<PaymentId, PaymentId> byAttempt = new HashMap<>();
  private final Map<LockHash, Numbered<InvoiceState>> invoices = new LinkedHashMap<>();

  record Open(Numbered<OpenPayment> row, FollowedPayment followed) {}

  /** It blocks. */
  HistoryMemory(Database database) {
    index = HistoryIndex.open(database);
    last = database.read(HistoryIndex::last).join();
    database.read(NumberedTable.OPEN_PAYMENTS::all).join().forEach(row -> put(row).onTaken());
  }

  Optional<Open> payment(PaymentId id) {
    return Optional.ofNullable(payments.get(id));
  }

  Optional<Open> trying(PaymentId attempt) {
    return Optional.ofNullable(byAttempt.get(attempt)).flatMap(this::payment);
  }

  Stream<OpenPayment> payments() {
    return payments.values().stream().map(open -> open.row().value());
  }

  Optional<Numbered<InvoiceState>> invoice(LockHash hash) {
    return Optional.ofNullable(invoices.get(hash));
  }

  FollowedPayment put(Numbered<OpenPayment> row) {
    OpenPayment payment = row.value();
    Open earlier = payments.get(payment.id());
    FollowedPayment followed =
        earlier == null ? new FollowedPayment(payment.payment()) : earlier.followed();
    if (earlier != null) {
      earlier.row().value().attempts().forEach(byAttempt::remove);
      followed.advance(payment.payment());
    }
    payments.put(payment.id(), new Open(row, followed));
    payment.attempts().forEach(attempt -> byAttempt.put(attempt, payment.id()));
    if (payment.stage() instanceof OpenPayment.InParts
        || payment.payment().kind() == PaymentRecord.Kind.REFUND) {
      // No one channel's refusal can make it vanish.
      followed.onTaken();
    }
    return followed;
  }

  FollowedPayment remove(PaymentId id) {
    Open open = Objects.requireNonNull(payments.remove(id));
    open.row().value().attempts().forEach(byAttempt::remove);
    return open.followed();
  }

  void keep(Numbered<InvoiceState> row) {
    if (row.value().isUndecided() || row.value().stage() == InvoiceState.Stage.TAKEN) {
      invoices.put(row.value().hash(), row);
    } else {
      drop(row.value().hash());
    }
    if (invoices.size() > MOST_INVOICES) {
      drop(invoices.keySet().iterator().next());
    }
  }

  void drop(LockHash invoice) {
    invoices.remove(invoice);
  }
}
