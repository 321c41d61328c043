package io.sluice.hub.event;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.hub.json.Json;
import io.sluice.hub.view.PaymentJson;
import io.sluice.persistence.history.EventTable;
import io.sluice.persistence.history.PaymentRow;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.state.ChannelStatus;
import io.sluice.protocol.state.Report;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import java.time.Instant;
import java.util.List;
import org.jdbi.v3.core.Handle;

/** Adds events to the transaction that makes them true, so that none is lost or told twice. */
public record EventWriter(Handle handle, Instant now) {
  public static ObjectNode about(ChannelState channel) {
    return Json.object()
        .put("channelAddress", channel.id().toString())
        .put("chainId", channel.params().ledger().chainId())
        .put("counterparty", channel.counterparty().toString());
  }

  public static ObjectNode about(
      ChannelState channel, Address party, Address asset, Amount amount) {
    return about(channel)
        .put("party", party.toString())
        .put("assetId", asset.toString())
        .put("amount", amount.toString());
  }

  public void add(EventType type, JsonNode data) {
    EventTable.append(handle, now, type.toString(), data.toString());
  }

  /** Tells how a payment stands: that it has started, or its outcome. */
  public void add(PaymentRow payment) {
    boolean withdrawal = payment.kind() == PaymentRow.Kind.WITHDRAWAL;
    add(
        switch (payment.result().status()) {
          case PENDING -> withdrawal ? EventType.WITHDRAWAL_STARTED : EventType.TRANSFER_STARTED;
          case SUCCEEDED ->
              withdrawal ? EventType.WITHDRAWAL_SUCCEEDED : EventType.TRANSFER_SUCCEEDED;
          case FAILED -> withdrawal ? EventType.WITHDRAWAL_FAILED : EventType.TRANSFER_FAILED;
        },
        PaymentJson.of(payment));
  }

  /** Its channel would not take it, so nothing was sent and its id is free again. */
  public void addRefused(PaymentRow payment, Failure why) {
    add(
        payment.kind() == PaymentRow.Kind.WITHDRAWAL
            ? EventType.WITHDRAWAL_REFUSED
            : EventType.TRANSFER_REFUSED,
        PaymentJson.withFailure(
            PaymentJson.of(payment).put("status", Json.word(PaymentRow.Status.FAILED)), why));
  }

  /** One that was found on chain starts frozen. */
  public void addOpened(ChannelState channel) {
    add(EventType.CHANNEL_OPENED, about(channel));
    if (channel.status() == ChannelStatus.FROZEN) {
      add(EventType.CHANNEL_FROZEN, about(channel));
    }
  }

  /** Takes the reports that are about the channel itself, and ignores the rest. */
  public void addMilestone(ChannelState channel, Report report) {
    if (report instanceof Report.Deposited deposit) {
      add(
          EventType.DEPOSIT_CONFIRMED,
          about(channel, deposit.party(), deposit.asset(), deposit.amount()));
    } else if (report instanceof Report.TheyWithdrew taken) {
      add(
          EventType.WITHDRAWAL_OBSERVED,
          about(channel, channel.counterparty(), taken.asset(), taken.amount())
              .put("transactionHash", taken.transaction().toString()));
    } else if (report instanceof Report.StatusChanged change) {
      typesOf(change).forEach(type -> add(type, about(channel)));
    }
  }

  public void addRestored() {
    EventTable.appendAfterLoss(handle, now, EventType.NODE_RESTORED.toString(), "{}");
  }

  private static List<EventType> typesOf(Report.StatusChanged change) {
    return switch (change.to()) {
      case OPEN -> List.of(EventType.CHANNEL_RESUMED);
      case FROZEN -> List.of(EventType.CHANNEL_FROZEN);
      case CLOSING -> afterDispute(change, EventType.CHANNEL_CLOSING);
      case DISPUTED -> List.of(EventType.DISPUTE_STARTED);
      case CLOSED -> afterDispute(change, EventType.CHANNEL_CLOSED);
    };
  }

  private static List<EventType> afterDispute(Report.StatusChanged change, EventType type) {
    return change.from() == ChannelStatus.DISPUTED
        ? List.of(EventType.DISPUTE_SETTLED, type)
        : List.of(type);
  }
}
