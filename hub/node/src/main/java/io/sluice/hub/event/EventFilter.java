package io.sluice.hub.event;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.api.event.EventCursor;
import io.sluice.api.event.StoredEvent;
import io.sluice.hub.json.EventMapping;
import io.sluice.hub.json.Json;
import io.sluice.persistence.history.EventTable;
import io.sluice.protocol.failure.Spelling;
import io.sluice.protocol.value.ChannelId;
import java.util.List;
import java.util.Map;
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
  List<StoredEvent> apply(List<EventTable.Row> rows, int limit) {
    return rows.stream()
        .filter(row -> fits(row.type()))
        .map(row -> Map.entry(row, Json.reread(row.data())))
        .filter(parsed -> fits(parsed.getValue()))
        .limit(limit)
        .map(parsed -> read(parsed.getKey(), parsed.getValue()))
        .toList();
  }

  private boolean fits(String type) {
    return types.isEmpty()
        || types.stream().anyMatch(wanted -> type.equals(wanted) || type.startsWith(wanted + "."));
  }

  /** It reads the stored JSON, so that it also holds for the events of a later release. */
  private boolean fits(JsonNode data) {
    return channel == null || channel.toString().equals(data.path("channelAddress").textValue());
  }

  private static StoredEvent read(EventTable.Row row, JsonNode data) {
    return new StoredEvent(
        new EventCursor(row.position()), row.time(), EventMapping.readData(row.type(), data));
  }
}
