package io.sluice.hub.history;

import io.sluice.hub.event.EventWriter;
import io.sluice.hub.json.LockMeta;
import io.sluice.persistence.history.BookTable;
import io.sluice.persistence.history.EarningTable;
import io.sluice.persistence.history.IncomeTable;
import io.sluice.persistence.history.Numbered;
import io.sluice.persistence.history.QuotaTable;
import io.sluice.protocol.books.PaymentEntries;
import io.sluice.protocol.crypto.SealingKeyPair;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.ledger.Half;
import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.payment.InvoiceInput;
import io.sluice.protocol.payment.InvoiceState;
import io.sluice.protocol.payment.PaymentRecord;
import io.sluice.protocol.payment.PaymentRecord.Direction;
import io.sluice.protocol.payment.PaymentRecord.Kind;
import io.sluice.protocol.payment.PaymentRecord.Result;
import io.sluice.protocol.payment.Trust;
import io.sluice.protocol.route.LockNote;
import io.sluice.protocol.route.SealedMeta;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.state.Report;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes;
import io.sluice.protocol.value.Hashes;
import io.sluice.protocol.value.PaymentId;
import io.sluice.protocol.value.TransferId;
import java.math.BigInteger;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/**
 * Writes what a channel has received into the history. Its counterparty can cause rows at next to
 * no cost, with tiny payments and with transfers that fail, so those have a daily quota.
 */
final class Receipts {
  static final int ROWS_PER_DAY = 10_000;
  static final String SUM_MEMO = "The day's further direct payments";

  /** A transfer that fails for one of these never reached the node's user. */
  private static final Set<Reason> ON_ARRIVAL =
      EnumSet.of(Reason.EXPIRY_TOO_SOON, Reason.NO_GAS, Reason.LIMIT_EXCEEDED);

  private final Handle handle;
  private final ChannelState channel;
  private final SealingKeyPair keys;
  private final Instant now;
  private final EventWriter events;
  private final PaymentRows payments;
  private final InvoiceRows invoices;
  private final long day;
  private final Map<EarningTable.Source, EarningTable.Row> earnings = new HashMap<>();
  private final Map<Address, BigInteger> income = new HashMap<>();
  private final List<Report.PaidOut> shares = new ArrayList<>();
  private int used;

  Receipts(
      ChannelState channel,
      SealingKeyPair keys,
      EventWriter events,
      PaymentRows payments,
      InvoiceRows invoices) {
    this.handle = events.handle();
    this.channel = channel;
    this.keys = keys;
    this.now = events.now();
    this.events = events;
    this.payments = payments;
    this.invoices = invoices;
    this.day = LocalDate.ofInstant(now, ZoneOffset.UTC).toEpochDay();
  }

  /** Writes each waiting report up to this number exactly once, however often it is asked. */
  void writeUpTo(long lastReport) {
    QuotaTable.Row quota = QuotaTable.find(handle, channel.id());
    if (lastReport <= quota.lastReport()) {
      return;
    }
    used = quota.day() == day ? quota.used() : 0;
    channel
        .reports()
        .waiting()
        .subMap(quota.lastReport(), false, lastReport, true)
        .values()
        .forEach(this::write);
    earnings.values().forEach(this::writeEarning);
    income.forEach(
        (token, sum) -> IncomeTable.add(handle, channel.id(), channel.counterparty(), token, sum));
    // Last, as they settle all that was earned.
    shares.forEach(new SettlementRows(handle, channel, now)::add);
    QuotaTable.save(handle, channel.id(), new QuotaTable.Row(lastReport, day, used));
  }

  /** An incoming lock as a payment, whose id is its transfer's. */
  private static PaymentRecord paymentBy(
      ChannelState channel,
      TransferId id,
      Lock lock,
      LockNote note,
      @Nullable InvoiceState invoice,
      Result result,
      Instant now) {
    return received(
        channel,
        new PaymentId(id.toString()),
        note.purpose() == LockNote.Purpose.INVOICE ? ReceivedParts.kindOf(invoice) : Kind.TRANSFER,
        lock.asset(),
        lock.amount(),
        invoice == null ? "" : invoice.invoice().terms().memo(),
        invoice == null
            ? new PaymentRecord.LockTerms(
                lock.hash(), lock.expiry(), note.meta(), LockMeta.routingIdOf(note.meta()))
            : PaymentRecord.LockTerms.of(lock, invoice),
        result,
        now);
  }

  private void write(Report report) {
    if (report instanceof Report.PaymentReceived direct) {
      writeDirect(direct);
    } else if (report instanceof Report.LockEnded ended) {
      writeLock(ended);
    } else if (report instanceof Report.Forwarded sum) {
      EarningTable.Source source =
          new EarningTable.Source(
              channel.id(),
              channel.params().ledger().chainId(),
              sum.asset(),
              sum.forwardedAsset().ledger().chainId(),
              sum.forwardedAsset().token());
      earnings.merge(
          source,
          new EarningTable.Row(
              now, source, sum.count(), sum.received().units(), sum.forwarded().units()),
          EarningTable.Row::plus);
    } else if (report instanceof Report.ForwardLost lost) {
      BookTable.add(handle, BookTable.Origin.REPORT, 0, PaymentEntries.of(lost, channel, now));
    } else if (report instanceof Report.PaidOut share) {
      shares.add(share);
    } else if (report instanceof Report.LockOpened opened) {
      // It leaves room for the outcomes of the transfers that are open.
      if (used < ROWS_PER_DAY - Half.MAX_LOCKS && takeRow()) {
        events.add(
            paymentBy(
                channel,
                idOf(opened.lock()),
                opened.lock(),
                unsealed(opened.lock(), opened.note()),
                null,
                Result.PENDING,
                now));
      }
    } else {
      events.addMilestone(channel, report);
    }
  }

  private void writeEarning(EarningTable.Row sum) {
    EarningTable.add(handle, sum);
    if (!sum.source().isExchange()) {
      earn(sum.source().token(), sum.received().subtract(sum.forwarded()));
    }
    events.addForwarded(sum, channel.counterparty());
  }

  private void writeDirect(Report.PaymentReceived direct) {
    earn(direct.asset(), direct.amount().units());
    boolean alone = takeRow();
    String name = alone ? direct.version() + ":" + direct.operation() : direct.asset() + ":" + day;
    PaymentId id = new PaymentId(Hashes.keccak(channel.id() + ":" + name).toString());
    if (alone || !payments.increase(id, direct.amount())) {
      insert(
          received(
              channel,
              id,
              Kind.DIRECT,
              direct.asset(),
              direct.amount(),
              alone ? "" : SUM_MEMO,
              null,
              Result.of(0, null, null, null),
              now));
    }
  }

  private void writeLock(Report.LockEnded ended) {
    Failure failure = ended.failure();
    TransferId id = idOf(ended.lock());
    if (ended.note().purpose() == LockNote.Purpose.INVOICE) {
      writeInvoiceLock(ended, id);
    } else if (failure == null) {
      // A transfer that pays gives back the row that its start took.
      used = Math.max(0, used - 1);
      receive(outcomeOf(ended, id, null));
    } else if (!ON_ARRIVAL.contains(failure.reason()) && takeRow()) {
      insert(outcomeOf(ended, id, null));
    }
  }

  private void writeInvoiceLock(Report.LockEnded ended, TransferId id) {
    Lock lock = ended.lock();
    boolean paid = ended.failure() == null;
    InvoiceState next =
        invoices.decide(lock.hash(), Trust.NOT_NEEDED, InvoiceInput.LockEnded.of(id, ended)).next();
    // A held lock was no payment yet, so the end of one only cancels its invoice.
    InvoiceState decided = next == null || next.cancellation() != null ? null : next;
    if (decided != null && decided.isInParts()) {
      writePart(decided, lock, paid);
    } else if (decided != null && paid) {
      // An invoice ends once, so this is no repeat. A rebalance is told as the payment that was
      // sent.
      if (decided.into() == null) {
        PaymentRecord payment = outcomeOf(ended, id, decided);
        payments.addReceived(payment);
        if (!decided.isRefund()) {
          events.addInvoicePaid(payment);
          earn(lock.asset(), lock.amount().units());
        }
      }
    } else if (decided != null) {
      events.add(outcomeOf(ended, id, decided));
    } else if (paid) {
      Optional<InvoiceState> invoice = invoices.find(lock.hash()).map(Numbered::value);
      // A payer can settle a lock that was given no secret. Otherwise the report is a repeat.
      if (invoice
          .filter(known -> known.into() != null || known.claimant(id).isPresent())
          .isEmpty()) {
        // What another lock's payer has said is not about this one.
        receive(outcomeOf(ended, id, invoice.filter(known -> known.payer() == null).orElse(null)));
      }
    }
  }

  /** Each part is income of its own channel. The payment is written once, with the last of them. */
  private void writePart(InvoiceState invoice, Lock lock, boolean paid) {
    if (paid && !invoice.isRefund()) {
      earn(lock.asset(), lock.amount().units());
    }
    if (invoice.stage() == InvoiceState.Stage.TAKEN) {
      return;
    }
    PaymentRecord payment = ReceivedParts.asPayment(invoice, lock, now);
    if (payment.parts().stream()
        .anyMatch(part -> part.status() == PaymentRecord.Status.SUCCEEDED)) {
      payments.addReceived(payment);
    } else {
      events.add(payment);
    }
    if (invoice.stage() == InvoiceState.Stage.PAID && !invoice.isRefund()) {
      events.addInvoicePaid(payment);
    }
  }

  private void receive(PaymentRecord payment) {
    if (insert(payment)) {
      earn(payment.asset(), payment.amount().units());
    }
  }

  private PaymentRecord outcomeOf(
      Report.LockEnded ended, TransferId id, @Nullable InvoiceState invoice) {
    Lock lock = ended.lock();
    return paymentBy(
        channel,
        id,
        lock,
        unsealed(lock, ended.note()),
        invoice,
        Result.of(lock.id(), ended.secret(), null, ended.failure()),
        now);
  }

  private TransferId idOf(Lock lock) {
    return TransferId.of(channel.id(), channel.counterparty(), lock.id());
  }

  private LockNote unsealed(Lock lock, LockNote note) {
    return new LockNote(
        note.purpose(), note.route(), Bytes.EMPTY, SealedMeta.readBy(keys, lock.hash(), note));
  }

  private boolean takeRow() {
    if (used == ROWS_PER_DAY) {
      return false;
    }
    used++;
    return true;
  }

  private void earn(Address token, BigInteger amount) {
    if (amount.signum() > 0) {
      income.merge(token, amount, BigInteger::add);
    }
  }

  /**
   * After a loss of data a lock can be reported twice, under two numbers. The second time is false.
   */
  private boolean insert(PaymentRecord payment) {
    boolean isNew = !payments.hasReceived(payment.id());
    if (isNew) {
      payments.addReceived(payment);
    }
    return isNew;
  }

  private static PaymentRecord received(
      ChannelState channel,
      PaymentId id,
      Kind kind,
      Address asset,
      Amount amount,
      String memo,
      PaymentRecord.@Nullable LockTerms lock,
      Result result,
      Instant now) {
    return new PaymentRecord(
        id,
        Direction.RECEIVED,
        kind,
        now,
        channel.params().ledger().chainId(),
        channel.id(),
        channel.counterparty(),
        asset,
        amount,
        Amount.ZERO,
        memo,
        lock,
        null,
        result);
  }
}
