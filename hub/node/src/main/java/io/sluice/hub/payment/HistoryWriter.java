package io.sluice.hub.payment;

import io.sluice.hub.channel.History;
import io.sluice.hub.event.EventWriter;
import io.sluice.hub.time.Scheduler;
import io.sluice.persistence.database.Database;
import io.sluice.protocol.crypto.SealingKeyPair;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.message.Outcome;
import io.sluice.protocol.payment.PaymentRecord;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.state.Report;
import io.sluice.protocol.value.Bytes;
import io.sluice.protocol.value.PaymentId;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import org.jdbi.v3.core.Handle;

/** Writes what channels report into the history, and tells those who wait for a payment. */
public final class HistoryWriter implements History {
  final Retries retries = new Retries();
  private final Database database;
  private final Invoices invoices;
  private final SealingKeyPair keys;
  private final Scheduler scheduler;
  private final Map<PaymentId, CompletableFuture<Void>> endings = new ConcurrentHashMap<>();

  public HistoryWriter(
      Database database, Invoices invoices, SealingKeyPair keys, Scheduler scheduler) {
    this.database = database;
    this.invoices = invoices;
    this.keys = keys;
    this.scheduler = scheduler;
  }

  public Invoices invoices() {
    return invoices;
  }

  @Override
  public CompletableFuture<Outcome> claimInvoice(ChannelState channel, Lock lock, Bytes payeeData) {
    return invoices.claim(channel, lock, payeeData, scheduler.now());
  }

  @Override
  public CompletableFuture<?> record(ChannelState channel, SortedMap<Long, Report> reports) {
    List<Report.Sent> sent =
        reports.values().stream()
            .filter(Report.Sent.class::isInstance)
            .map(Report.Sent.class::cast)
            .toList();
    List<Report.Sent> last = sent.stream().filter(report -> !retries.goesOnAfter(report)).toList();
    return database
        .write(
            handle -> {
              // First, so that a payment's outcome is told before the close that decided it.
              List<PaymentRecord> ended =
                  last.stream().flatMap(report -> rows(handle).end(report).stream()).toList();
              ended.forEach(new SettlementRows(handle, channel, scheduler.now())::add);
              if (sent.size() < reports.size()) {
                Receipts.write(handle, channel, keys, reports.lastKey(), scheduler.now());
              }
              return ended;
            })
        .thenAccept(ended -> ended.forEach(payment -> announce(payment.id())));
  }

  /** Ends a payment with a try's failure, when no other try follows after all. */
  CompletableFuture<?> fail(PaymentId attempt, Failure failure) {
    return database
        .write(handle -> rows(handle).end(new Report.Failed(attempt, 0, failure)))
        .thenAccept(ended -> ended.ifPresent(payment -> announce(payment.id())));
  }

  /** Completes when the history next has news of a sent payment, or when the time is up. */
  CompletableFuture<Void> nextNews(PaymentId id, Duration patience) {
    return scheduler.completeAfter(
        patience, endings.computeIfAbsent(id, waited -> new CompletableFuture<>()).copy());
  }

  void announce(PaymentId id) {
    CompletableFuture<Void> waiting = endings.remove(id);
    if (waiting != null) {
      waiting.complete(null);
    }
  }

  SentRows rows(Handle handle) {
    return new SentRows(handle, new EventWriter(handle, scheduler.now()));
  }
}
