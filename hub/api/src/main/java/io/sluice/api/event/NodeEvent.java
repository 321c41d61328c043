package io.sluice.api.event;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.api.FailureInfo;
import io.sluice.api.earning.ForwardSum;
import io.sluice.api.earning.RefusalSum;
import io.sluice.api.invoice.InvoiceChange;
import io.sluice.api.mapping.Inline;
import io.sluice.api.payment.PaymentInfo;
import io.sluice.api.setting.SettingChange;
import io.sluice.api.stream.StreamInfo;
import io.sluice.api.watchtower.TowerAction;
import io.sluice.api.watchtower.WatchedChannel;
import io.sluice.protocol.value.Bytes32;
import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Something that has happened at a node. Later releases add types. The names of the types and of
 * their components are stored, and programs match them: add, never change.
 */
public sealed interface NodeEvent {
  /** Returns its type, such as {@code transfer.succeeded}. */
  default String type() {
    return getClass().getAnnotation(Type.class).value();
  }

  /** Names an event's type. */
  @Documented
  @Retention(RetentionPolicy.RUNTIME)
  @Target(ElementType.TYPE)
  @interface Type {
    String value();
  }

  /** An event in the life of a channel. */
  sealed interface OfChannel extends NodeEvent {
    ChannelRef channel();
  }

  /** An event in the life of a payment or a withdrawal. */
  sealed interface OfPayment extends NodeEvent {
    PaymentInfo payment();
  }

  /** An event in the life of an invoice of this node's. */
  sealed interface OfInvoice extends NodeEvent {
    InvoiceChange invoice();
  }

  /** An event in the life of a metered stream. */
  sealed interface OfStream extends NodeEvent {
    StreamInfo stream();
  }

  @Type("channel.opened")
  record ChannelOpened(@Inline ChannelRef channel) implements OfChannel {}

  @Type("channel.frozen")
  record ChannelFrozen(@Inline ChannelRef channel) implements OfChannel {}

  @Type("channel.resumed")
  record ChannelResumed(@Inline ChannelRef channel) implements OfChannel {}

  @Type("channel.closing")
  record ChannelClosing(@Inline ChannelRef channel) implements OfChannel {}

  @Type("channel.closed")
  record ChannelClosed(@Inline ChannelRef channel) implements OfChannel {}

  @Type("deposit.started")
  record DepositStarted(@Inline MovedFunds funds) implements NodeEvent {}

  @Type("deposit.confirmed")
  record DepositConfirmed(@Inline MovedFunds funds) implements NodeEvent {}

  @Type("deposit.failed")
  record DepositFailed(@Inline MovedFunds funds, FailureInfo failure) implements NodeEvent {}

  @Type("withdrawal.started")
  record WithdrawalStarted(@Inline PaymentInfo payment) implements OfPayment {}

  @Type("withdrawal.succeeded")
  record WithdrawalSucceeded(@Inline PaymentInfo payment) implements OfPayment {}

  @Type("withdrawal.failed")
  record WithdrawalFailed(@Inline PaymentInfo payment) implements OfPayment {}

  /** The channel did not take the order. Nothing was sent, and its payment id is free again. */
  @Type("withdrawal.refused")
  record WithdrawalRefused(@Inline PaymentInfo payment) implements OfPayment {}

  /** The other party has withdrawn. */
  @Type("withdrawal.observed")
  record WithdrawalObserved(@Inline MovedFunds funds, Bytes32 transactionHash)
      implements NodeEvent {}

  @Type("transfer.started")
  record TransferStarted(@Inline PaymentInfo payment) implements OfPayment {}

  @Type("transfer.succeeded")
  record TransferSucceeded(@Inline PaymentInfo payment) implements OfPayment {}

  @Type("transfer.failed")
  record TransferFailed(@Inline PaymentInfo payment) implements OfPayment {}

  /** The channel did not take the order. Nothing was sent, and its payment id is free again. */
  @Type("transfer.refused")
  record TransferRefused(@Inline PaymentInfo payment) implements OfPayment {}

  /** Sums the forwards that one channel has paid for in the last seconds. */
  @Type("transfer.forwarded")
  record TransferForwarded(@Inline ForwardSum forwards) implements NodeEvent {}

  /** Sums a hub's refusals for one reason and asset, at most once in ten minutes. */
  @Type("forward.refused")
  record ForwardRefused(@Inline RefusalSum refusals) implements NodeEvent {}

  /** This node, as a watchtower, has taken on a client's channel. */
  @Type("tower.guarding")
  record TowerGuarding(@Inline WatchedChannel channel) implements NodeEvent {}

  @Type("tower.acted")
  record TowerActed(@Inline TowerAction action) implements NodeEvent {}

  /** The channel is paid out, or its client has taken it back. */
  @Type("tower.released")
  record TowerReleased(@Inline WatchedChannel channel) implements NodeEvent {}

  /** A payment waits to be settled or cancelled. It is not yet the node's. */
  @Type("invoice.held")
  record InvoiceHeld(@Inline InvoiceChange invoice) implements OfInvoice {}

  /** Every lock of its payment is settled. */
  @Type("invoice.paid")
  record InvoicePaid(@Inline InvoiceChange invoice) implements OfInvoice {}

  /** A refund has reached the payer. */
  @Type("invoice.refunded")
  record InvoiceRefunded(@Inline InvoiceChange invoice) implements OfInvoice {}

  @Type("invoice.cancelled")
  record InvoiceCancelled(@Inline InvoiceChange invoice) implements OfInvoice {}

  @Type("dispute.started")
  record DisputeStarted(@Inline ChannelRef channel) implements OfChannel {}

  @Type("dispute.settled")
  record DisputeSettled(@Inline ChannelRef channel) implements OfChannel {}

  @Type("stream.opened")
  record StreamOpened(@Inline StreamInfo stream) implements OfStream {}

  @Type("stream.closed")
  record StreamClosed(@Inline StreamInfo stream) implements OfStream {}

  @Type("stream.settled")
  record StreamSettled(@Inline StreamInfo stream) implements OfStream {}

  @Type("alarm.raised")
  record AlarmRaised(@Inline AlarmInfo alarm) implements NodeEvent {}

  @Type("alarm.cleared")
  record AlarmCleared(@Inline AlarmInfo alarm) implements NodeEvent {}

  /** An operator has set or unset a run-time setting, or added or removed a token. */
  @Type("setting.changed")
  record SettingChanged(@Inline SettingChange change) implements NodeEvent {}

  /** The node's data was old, so events before this one, and their outcomes, may be lost. */
  @Type("node.restored")
  record NodeRestored() implements NodeEvent {}

  /** An event that a later release has stored, and that this one cannot read. */
  record Unknown(String type, JsonNode data) implements NodeEvent {}
}
