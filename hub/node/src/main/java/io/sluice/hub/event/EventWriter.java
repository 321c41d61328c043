package io.sluice.hub.event;

import io.sluice.api.event.ChannelRef;
import io.sluice.api.event.MovedFunds;
import io.sluice.api.event.NodeEvent;
import io.sluice.api.invoice.InvoiceInfo;
import io.sluice.api.stream.StreamInfo;
import io.sluice.hub.json.EventMapping;
import io.sluice.hub.view.InvoiceViews;
import io.sluice.hub.view.PaymentViews;
import io.sluice.hub.view.StreamViews;
import io.sluice.persistence.history.EarningTable;
import io.sluice.persistence.history.EventTable;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.payment.InvoiceState;
import io.sluice.protocol.payment.PaymentRecord;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.state.ChannelStatus;
import io.sluice.protocol.state.Report;
import io.sluice.protocol.stream.StreamState;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.PaymentId;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.jdbi.v3.core.Handle;

/** Adds events to the transaction that makes them true, so that none is lost or told twice. */
public final class EventWriter {
  private final Handle handle;
  private final Instant now;
  private final boolean batched;
  private final List<EventTable.Content> unwritten = new ArrayList<>();

  /** It writes each event at once. */
  public EventWriter(Handle handle, Instant now) {
    this(handle, now, false);
  }

  private EventWriter(Handle handle, Instant now, boolean batched) {
    this.handle = handle;
    this.now = now;
    this.batched = batched;
  }

  /** It writes all its events together, at {@link #flush}. */
  public static EventWriter batch(Handle handle, Instant now) {
    return new EventWriter(handle, now, true);
  }

  public Handle handle() {
    return handle;
  }

  public Instant now() {
    return now;
  }

  public void flush() {
    EventTable.append(handle, now, unwritten);
    unwritten.clear();
  }

  public static MovedFunds funds(
      ChannelState channel, Address party, Address asset, Amount amount) {
    return new MovedFunds(refTo(channel), party, asset, amount);
  }

  public void add(NodeEvent event) {
    append(asJson(event));
  }

  /** Tells how a payment stands: that it has started, or its outcome. */
  public void add(PaymentRecord payment) {
    append(new EventTable.OfPayment(payment, false));
  }

  /** For a payment that its channel did not take. Nothing was sent, and its id is free again. */
  public void addRefused(PaymentRecord payment) {
    append(new EventTable.OfPayment(payment, true));
  }

  /** For a payment that has just been told, and that has paid an invoice in full. */
  public void addInvoicePaid(PaymentRecord payment) {
    append(new EventTable.InvoicePaid(payment));
  }

  /**
   * For an invoice that has changed. It tells of a hold or a cancellation, and ignores the rest.
   */
  public void addInvoiceChange(InvoiceState invoice) {
    if (invoice.held() != null) {
      add(new NodeEvent.InvoiceHeld(InvoiceViews.change(invoice, InvoiceInfo.Status.HELD)));
    } else if (invoice.whyCancelled().isPresent()) {
      add(
          new NodeEvent.InvoiceCancelled(
              InvoiceViews.change(invoice, InvoiceInfo.Status.CANCELLED)));
    }
  }

  /** For a refund that has succeeded, with this much of it against the invoice. */
  public void addInvoiceRefunded(InvoiceState invoice, PaymentId refund, Amount share) {
    add(new NodeEvent.InvoiceRefunded(InvoiceViews.refundedBy(invoice, refund, share)));
  }

  public void addForwarded(EarningTable.Row sum, Address payer) {
    add(new NodeEvent.TransferForwarded(PaymentViews.forwards(sum, payer, null)));
  }

  public void addDepositFailed(MovedFunds funds, Failure why) {
    add(new NodeEvent.DepositFailed(funds, PaymentViews.of(why)));
  }

  public void addStream(Function<StreamInfo, NodeEvent> type, StreamState state) {
    add(type.apply(StreamViews.of(state)));
  }

  /** A channel that was found on chain starts frozen. */
  public void addOpened(ChannelState channel) {
    add(new NodeEvent.ChannelOpened(refTo(channel)));
    if (channel.status() == ChannelStatus.FROZEN) {
      add(new NodeEvent.ChannelFrozen(refTo(channel)));
    }
  }

  /** Takes the reports that are about the channel itself, and ignores the rest. */
  public void addMilestone(ChannelState channel, Report report) {
    if (report instanceof Report.Deposited deposit) {
      add(
          new NodeEvent.DepositConfirmed(
              funds(channel, deposit.party(), deposit.asset(), deposit.amount())));
    } else if (report instanceof Report.TheyWithdrew taken) {
      add(
          new NodeEvent.WithdrawalObserved(
              funds(channel, channel.counterparty(), taken.asset(), taken.amount()),
              taken.transaction()));
    } else if (report instanceof Report.StatusChanged change) {
      addStatusChange(refTo(channel), change);
    }
  }

  public void addRestored() {
    EventTable.appendAfterLoss(handle, now, asJson(new NodeEvent.NodeRestored()));
  }

  private void append(EventTable.Content event) {
    unwritten.add(event);
    if (!batched) {
      flush();
    }
  }

  private static EventTable.Content asJson(NodeEvent event) {
    return new EventTable.Json(event.type(), EventMapping.writeData(event).toString());
  }

  private void addStatusChange(ChannelRef channel, Report.StatusChanged change) {
    boolean ending = change.to() == ChannelStatus.CLOSING || change.to() == ChannelStatus.CLOSED;
    if (ending && change.from() == ChannelStatus.DISPUTED) {
      add(new NodeEvent.DisputeSettled(channel));
    }
    NodeEvent event =
        switch (change.to()) {
          case OPEN -> new NodeEvent.ChannelResumed(channel);
          case FROZEN -> new NodeEvent.ChannelFrozen(channel);
          case CLOSING -> new NodeEvent.ChannelClosing(channel);
          case DISPUTED -> new NodeEvent.DisputeStarted(channel);
          case CLOSED -> new NodeEvent.ChannelClosed(channel);
        };
    add(event);
  }

  private static ChannelRef refTo(ChannelState channel) {
    return new ChannelRef(
        channel.id(), channel.params().ledger().chainId(), channel.counterparty());
  }
}
