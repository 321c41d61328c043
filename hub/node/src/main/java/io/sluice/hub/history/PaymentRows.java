package io.sluice.hub.history;

import io.sluice.hub.event.EventWriter;
import io.sluice.persistence.history.EndedPayments;
import io.sluice.persistence.history.Numbered;
import io.sluice.persistence.history.NumberedTable;
import io.sluice.persistence.token.BudgetTable;
import io.sluice.protocol.MissingCase;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.payment.Charge;
import io.sluice.protocol.payment.OpenPayment;
import io.sluice.protocol.payment.PaymentBook;
import io.sluice.protocol.payment.PaymentEvent;
import io.sluice.protocol.payment.PaymentRecord;
import io.sluice.protocol.payment.RefundRules;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.PaymentId;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jdbi.v3.core.Handle;

/** The payments of one write: what the rules read, and the rows that their events become. */
final class PaymentRows implements PaymentBook {
  private final Handle handle;
  private final HistoryMemory memory;
  private final EventWriter events;
  private final InvoiceRows invoices;
  private final long losses;
  private long lastPosition;

  private final Map<List<Object>, Optional<Budget>> budgets = new HashMap<>();
  private final Map<Charge.Account, BigInteger> spent = new HashMap<>();
  private final Map<PaymentId, Long> positions = new HashMap<>();
  private final Map<PaymentId, Numbered<PaymentRecord>> received = new LinkedHashMap<>();
  private final List<Numbered<OpenPayment>> opened = new ArrayList<>();
  private final List<Numbered<OpenPayment>> advanced = new ArrayList<>();
  private final List<Long> closed = new ArrayList<>();
  private final List<Numbered<PaymentRecord>> ended = new ArrayList<>();
  private final List<Consumer<List<Runnable>>> memoryChanges = new ArrayList<>();

  PaymentRows(HistoryMemory memory, EventWriter events, InvoiceRows invoices, long losses) {
    this.invoices = invoices;
    this.handle = events.handle();
    this.memory = memory;
    this.events = events;
    this.losses = losses;
    this.lastPosition = memory.last.payment();
  }

  @Override
  public Optional<OpenPayment> open(PaymentId id) {
    return memory.payment(id).map(open -> open.row().value());
  }

  @Override
  public Optional<OpenPayment> trying(PaymentId attempt) {
    return memory.trying(attempt).map(open -> open.row().value());
  }

  @Override
  public Optional<PaymentRecord> sent(PaymentId id) {
    return memory
        .index
        .payment(id, PaymentRecord.Direction.SENT)
        .withHandle(handle)
        .map(Numbered::value);
  }

  @Override
  public Optional<PaymentRecord> paying(LockHash invoice) {
    return memory.index.paying(invoice).withHandle(handle).map(Numbered::value);
  }

  @Override
  public Optional<Budget> budget(String token, long chainId, Address asset) {
    return budgets.computeIfAbsent(
        List.of(token, chainId, asset),
        key -> BudgetTable.find(handle, token, chainId, asset, events.now()));
  }

  @Override
  public Optional<RefundRules.Issued> issued(LockHash invoice) {
    return invoices.issued(invoice, losses);
  }

  @Override
  public long losses() {
    return losses;
  }

  long lastPosition() {
    return lastPosition;
  }

  void add(PaymentEvent event) {
    if (event instanceof PaymentEvent.Started started) {
      PaymentRecord payment = started.payment().payment();
      positions.put(payment.id(), ++lastPosition);
      memory.index.add(lastPosition, payment);
      events.add(payment);
      keep(opened, started.payment());
      invoices.countRefund(payment);
    } else if (event instanceof PaymentEvent.Advanced next) {
      keep(advanced, next.payment());
    } else if (event instanceof PaymentEvent.Ended end) {
      PaymentRecord payment = end.payment();
      ended.add(new Numbered<>(close(payment.id(), followed -> followed.end(payment)), payment));
      events.add(payment);
      invoices.countRefund(payment);
    } else if (event instanceof PaymentEvent.Forgotten forgotten) {
      PaymentRecord payment = forgotten.payment();
      Failure refusal = Objects.requireNonNull(payment.result().failure());
      long position = close(payment.id(), followed -> followed.refuse(refusal));
      memoryChanges.add(answers -> memory.index.forget(position, payment));
      events.addRefused(payment);
    } else if (event instanceof PaymentEvent.Charged taken) {
      spent.merge(taken.charge().account(), taken.charge().amount().units(), BigInteger::add);
    } else if (event instanceof PaymentEvent.Refunded given) {
      spent.merge(
          given.charge().account(), given.charge().amount().units().negate(), BigInteger::add);
    } else {
      throw MissingCase.of(PaymentEvent.class, event);
    }
  }

  Stream<LockHash> endedRebalances() {
    return ended.stream()
        .map(Numbered::value)
        .filter(payment -> payment.kind() == PaymentRecord.Kind.REBALANCE)
        .flatMap(payment -> payment.invoice().stream());
  }

  /** Fails the stored rebalance of this invoice, if it has succeeded, and gives it. */
  Optional<PaymentRecord> failUnreturned(LockHash invoice) {
    Optional<Numbered<PaymentRecord>> paid =
        memory
            .index
            .paying(invoice)
            .withHandle(handle)
            .filter(row -> row.value().result().status() == PaymentRecord.Status.SUCCEEDED);
    paid.ifPresent(
        row -> {
          PaymentRecord failed = row.value().asUnreturned();
          EndedPayments.replace(handle, row, failed);
          events.add(failed);
        });
    return paid.map(Numbered::value);
  }

  boolean hasReceived(PaymentId id) {
    return received.containsKey(id) || storedAsReceived(id).isPresent();
  }

  void addReceived(PaymentRecord payment) {
    received.put(payment.id(), new Numbered<>(++lastPosition, payment));
    memory.index.add(lastPosition, payment);
    events.add(payment);
  }

  /** Adds to a received payment. False if there is none with this id. */
  boolean increase(PaymentId id, Amount more) {
    Numbered<PaymentRecord> fresh = received.get(id);
    if (fresh != null) {
      received.put(
          id,
          new Numbered<>(
              fresh.position(), fresh.value().withAmount(fresh.value().amount().plus(more))));
      return true;
    }
    Optional<Numbered<PaymentRecord>> stored = storedAsReceived(id);
    stored.ifPresent(row -> EndedPayments.increase(handle, row, more));
    return stored.isPresent();
  }

  /** One statement for each kind of change, in the order in which a payment meets them. */
  void write() {
    NumberedTable.OPEN_PAYMENTS.insert(handle, opened);
    NumberedTable.OPEN_PAYMENTS.update(handle, advanced);
    NumberedTable.OPEN_PAYMENTS.delete(handle, closed);
    EndedPayments.insert(
        handle, Stream.concat(ended.stream(), received.values().stream()).toList());
    spent.forEach((account, sum) -> BudgetTable.spend(handle, account, sum));
  }

  /** For the actor, once the write is stored. What is to be told to callers goes into the list. */
  void remember(List<Runnable> answers) {
    memoryChanges.forEach(change -> change.accept(answers));
  }

  private void keep(List<Numbered<OpenPayment>> rows, OpenPayment payment) {
    Numbered<OpenPayment> row = new Numbered<>(positionOf(payment.id()), payment);
    rows.add(row);
    memoryChanges.add(answers -> memory.put(row));
  }

  private long close(PaymentId id, Consumer<FollowedPayment> answer) {
    long position = positionOf(id);
    closed.add(position);
    memoryChanges.add(
        answers -> {
          FollowedPayment followed = memory.remove(id);
          answers.add(() -> answer.accept(followed));
        });
    return position;
  }

  private long positionOf(PaymentId id) {
    Long fresh = positions.get(id);
    return fresh != null ? fresh : memory.payment(id).orElseThrow().row().position();
  }

  private Optional<Numbered<PaymentRecord>> storedAsReceived(PaymentId id) {
    return memory.index.payment(id, PaymentRecord.Direction.RECEIVED).withHandle(handle);
  }
}
