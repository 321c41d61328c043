package io.sluice.hub.event;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.hub.json.Json;
import io.sluice.persistence.history.EventTable;
import io.sluice.protocol.value.ChannelId;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Which events a reader wants.
 *
 * @param types whole types, or the word before the dot; none means all
 */
public record EventFilter(List<String> types, @Nullable ChannelId channel) {
  public static final EventFilter ALL = new EventFilter(List.of(), null);

  List<JsonNode> apply(List<EventTable.Row> rows) {
    return rows.stream()
        .filter(
            row ->
                types.isEmpty()
                    || types.stream()
                        .anyMatch(
                            type -> row.type().equals(type) || row.type().startsWith(type + ".")))
        .map(EventFilter::show)
        .filter(
            event ->
                channel == null
                    || channel.toString().equals(event.at("/data/channelAddress").textValue()))
        .toList();
  }

  private static JsonNode show(EventTable.Row row) {
    return Json.object()
        .put("cursor", Long.toString(row.position()))
        .put("type", row.type())
        .put("time", row.time().toString())
        .set("data", Json.reread(row.data()));
  }
}
