package io.sluice.hub.payment;

import io.sluice.hub.channel.History;
import io.sluice.persistence.database.Database;
import io.sluice.persistence.history.InvoiceTable;
import io.sluice.persistence.history.Payment;
import io.sluice.persistence.history.Payment.Direction;
import io.sluice.persistence.history.Payment.Kind;
import io.sluice.persistence.history.Payment.Result;
import io.sluice.persistence.history.PaymentTable;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.message.Outcome;
import io.sluice.protocol.route.LockNote;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.state.Report;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Hashes;
import io.sluice.protocol.value.PaymentId;
import io.sluice.protocol.value.TransferId;
import java.time.Clock;
import java.time.Duration;
import java.util.Collection;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/** Writes what channels report into the history, and tells those who wait for a payment. */
public final class Recorder implements History {
  private final Database database;
  private final Invoices invoices;
  private final Clock clock;
  private final Map<PaymentId, CompletableFuture<Void>> endings = new ConcurrentHashMap<>();

  public Recorder(Database database, Invoices invoices, Clock clock) {
    this.database = database;
    this.invoices = invoices;
    this.clock = clock;
  }

  @Override
  public CompletableFuture<Outcome> claimInvoice(ChannelState channel, Lock lock) {
    return invoices.claim(channel, lock);
  }

  @Override
  public CompletableFuture<?> record(ChannelState channel, Collection<Report> reports) {
    return database
        .write(
            handle -> {
              reports.forEach(report -> write(handle, channel, report));
              return reports;
            })
        .thenRun(
            () ->
                reports.stream()
                    .filter(Report.Sent.class::isInstance)
                    .forEach(report -> announce(((Report.Sent) report).payment())));
  }

  /** Completes when the history next has news of a sent payment, or when the time is up. */
  CompletableFuture<Void> nextNews(PaymentId id, Duration patience) {
    return endings
        .computeIfAbsent(id, waited -> new CompletableFuture<>())
        .copy()
        .completeOnTimeout(null, patience.toMillis(), TimeUnit.MILLISECONDS);
  }

  void announce(PaymentId id) {
    CompletableFuture<Void> waiting = endings.remove(id);
    if (waiting != null) {
      waiting.complete(null);
    }
  }

  private void write(Handle handle, ChannelState channel, Report report) {
    if (report instanceof Report.Succeeded sent) {
      PaymentTable.end(
          handle,
          sent.payment(),
          Result.of(sent.lockId(), sent.secret(), sent.transaction(), null),
          false);
    } else if (report instanceof Report.Failed sent) {
      boolean certain = sent.failure().reason() != Reason.HISTORY_LOST;
      PaymentTable.end(
          handle, sent.payment(), Result.of(sent.lockId(), null, null, sent.failure()), certain);
    } else if (report instanceof Report.PaymentReceived direct) {
      PaymentId id =
          new PaymentId(
              Hashes.keccak(channel.id() + ":" + direct.version() + ":" + direct.operation())
                  .toString());
      insertOnce(
          handle,
          received(
              id,
              Kind.DIRECT,
              channel,
              direct.asset(),
              direct.amount(),
              "",
              null,
              Result.of(0, null, null, null)));
    } else {
      writeLock(handle, channel, (Report.LockEnded) report);
    }
  }

  private void writeLock(Handle handle, ChannelState channel, Report.LockEnded ended) {
    Lock lock = ended.lock();
    TransferId transfer = TransferId.of(channel.id(), channel.counterparty(), lock.id());
    boolean forInvoice = ended.note().purpose() == LockNote.Purpose.INVOICE;
    if (forInvoice && ended.failure() != null) {
      // No row: anyone can send locks for invoices that do not exist, at no cost.
      InvoiceTable.lapse(handle, lock.hash(), transfer);
      return;
    }
    String memo =
        forInvoice
            ? InvoiceTable.find(handle, lock.hash())
                .map(row -> row.invoice().terms().memo())
                .orElse("")
            : "";
    insertOnce(
        handle,
        received(
            new PaymentId(transfer.toString()),
            forInvoice ? Kind.INVOICE : Kind.TRANSFER,
            channel,
            lock.asset(),
            lock.amount(),
            memo,
            Meta.termsOf(lock.hash(), lock.expiry(), ended.note()),
            Result.of(lock.id(), ended.secret(), null, ended.failure())));
  }

  private Payment received(
      PaymentId id,
      Kind kind,
      ChannelState channel,
      Address asset,
      Amount amount,
      String memo,
      Payment.@Nullable LockTerms lock,
      Result result) {
    return new Payment(
        id,
        Direction.RECEIVED,
        kind,
        clock.instant(),
        channel.params().ledger().chainId(),
        channel.id(),
        channel.counterparty(),
        asset,
        amount,
        Amount.ZERO,
        memo,
        lock,
        result);
  }

  private static void insertOnce(Handle handle, Payment payment) {
    if (PaymentTable.find(handle, payment.id(), Direction.RECEIVED).isEmpty()) {
      PaymentTable.insert(handle, payment);
    }
  }
}
