package io.sluice.hub.event;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.api.event.EventCursor;
import io.sluice.api.event.NodeEvent;
import io.sluice.api.event.StoredEvent;
import io.sluice.api.payment.PaymentInfo;
import io.sluice.hub.chain.Chains;
import io.sluice.hub.json.EventMapping;
import io.sluice.hub.json.Json;
import io.sluice.hub.view.InvoiceViews;
import io.sluice.hub.view.PaymentViews;
import io.sluice.persistence.history.EventTable;
import io.sluice.protocol.MissingCase;
import io.sluice.protocol.failure.Spelling;
import io.sluice.protocol.value.ChannelId;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Which events a reader wants.
 *
 * @param types whole types, or the word before the dot; none means all
 */
public record EventFilter(List<String> types, @Nullable ChannelId channel) {
  public static final EventFilter ALL = new EventFilter(List.of(), null);

  /** Throws {@link IllegalArgumentException} unless it is a type, or the word before its dot. */
  public static String checkType(String text) {
    List<String> known =
        EventMapping.types().stream()
            .flatMap(type -> Stream.of(type.substring(0, type.indexOf('.')), type))
            .toList();
    if (!known.contains(text)) {
      throw new IllegalArgumentException(
          "no such type of event; the nearest is " + Spelling.nearest(text, known));
    }
    return text;
  }

  /** The first events that fit, up to the limit. Rows after those are not parsed. */
  List<StoredEvent> apply(List<EventTable.Row> rows, int limit, Chains chains) {
    return rows.stream()
        .flatMap(
            row ->
                read(row.content(), chains)
                    .map(
                        event ->
                            new StoredEvent(new EventCursor(row.position()), row.time(), event))
                    .stream())
        .limit(limit)
        .toList();
  }

  private Optional<NodeEvent> read(EventTable.Content content, Chains chains) {
    if (content instanceof EventTable.Json json) {
      return Optional.of(json)
          .filter(stored -> fits(stored.type()))
          .map(stored -> Json.reread(stored.data()))
          .filter(this::fits)
          .map(data -> EventMapping.readData(json.type(), data));
    }
    if (content instanceof EventTable.OfPayment news) {
      return Optional.of(news)
          .filter(stored -> wantsPayments())
          .filter(stored -> channel == null || channel.equals(stored.payment().channel()))
          .map(stored -> eventOf(stored, chains))
          .filter(event -> fits(event.type()));
    }
    if (content instanceof EventTable.InvoicePaid paid) {
      return channel == null && fits("invoice.paid")
          ? Optional.of(new NodeEvent.InvoicePaid(InvoiceViews.paidBy(paid.payment())))
          : Optional.empty();
    }
    throw MissingCase.of(EventTable.Content.class, content);
  }

  /** Most events are payments', so a reader of others is spared their views. */
  private boolean wantsPayments() {
    return types.isEmpty()
        || types.stream()
            .anyMatch(type -> type.startsWith("transfer") || type.startsWith("withdrawal"));
  }

  private boolean fits(String type) {
    return types.isEmpty()
        || types.stream().anyMatch(wanted -> type.equals(wanted) || type.startsWith(wanted + "."));
  }

  /** It reads the stored JSON, so that it also holds for the events of a later release. */
  private boolean fits(JsonNode data) {
    return channel == null || channel.toString().equals(data.path("channelAddress").textValue());
  }

  private static NodeEvent eventOf(EventTable.OfPayment news, Chains chains) {
    PaymentInfo info = PaymentViews.of(news.payment(), chains);
    boolean withdrawal = info.kind() == PaymentInfo.Kind.WITHDRAWAL;
    if (news.refused()) {
      return withdrawal
          ? new NodeEvent.WithdrawalRefused(info)
          : new NodeEvent.TransferRefused(info);
    }
    return switch (info.status()) {
      case PENDING ->
          withdrawal ? new NodeEvent.WithdrawalStarted(info) : new NodeEvent.TransferStarted(info);
      case SUCCEEDED ->
          withdrawal
              ? new NodeEvent.WithdrawalSucceeded(info)
              : new NodeEvent.TransferSucceeded(info);
      case FAILED ->
          withdrawal ? new NodeEvent.WithdrawalFailed(info) : new NodeEvent.TransferFailed(info);
    };
  }
}
