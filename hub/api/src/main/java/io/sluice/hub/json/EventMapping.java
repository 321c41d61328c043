package io.sluice.hub.json;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.api.event.EventCursor;
import io.sluice.api.event.NodeEvent;
import io.sluice.api.event.StoredEvent;
import io.sluice.api.mapping.Described;
import io.sluice.api.mapping.SchemaName;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * An event in JSON, where its type says which record its data is. The node stores the same data.
 */
public final class EventMapping implements JsonMapping<StoredEvent> {
  private static final Map<String, Class<? extends NodeEvent>> BY_TYPE =
      recordsOf(NodeEvent.class)
          .filter(record -> record != NodeEvent.Unknown.class)
          .collect(
              Collectors.toUnmodifiableMap(
                  record -> record.getAnnotation(NodeEvent.Type.class).value(), record -> record));

  /** The JSON of an event. */
  @SchemaName("Event")
  public record Untyped(
      EventCursor cursor,
      @Described("Such as transfer.succeeded. Later releases add more.") String type,
      Instant time,
      ObjectNode data) {}

  private final RecordMapping<Untyped> untyped = RecordMapping.of(Untyped.class);

  EventMapping() {}

  /** All the types that this release knows, sorted. */
  public static List<String> types() {
    return BY_TYPE.keySet().stream().sorted().toList();
  }

  /** What a later release has stored stays as it is, so that it holds up no reader. */
  public static NodeEvent readData(String type, JsonNode data) {
    Class<? extends NodeEvent> record = BY_TYPE.get(type);
    try {
      return record == null ? new NodeEvent.Unknown(type, data) : Mappings.fromJson(data, record);
    } catch (IllegalArgumentException ofALaterRelease) {
      return new NodeEvent.Unknown(type, data);
    }
  }

  public static JsonNode writeData(NodeEvent event) {
    return event instanceof NodeEvent.Unknown unknown
        ? unknown.data().deepCopy()
        : Mappings.toJson(event);
  }

  @Override
  public StoredEvent read(JsonNode json) {
    Untyped event = untyped.read(json);
    return new StoredEvent(event.cursor(), event.time(), readData(event.type(), event.data()));
  }

  @Override
  public JsonNode write(StoredEvent event) {
    return untyped.write(
        new Untyped(
            event.cursor(), event.type(), event.time(), (ObjectNode) writeData(event.data())));
  }

  @Override
  public ObjectNode schema(Schemas schemas) {
    ObjectNode reference = untyped.schema(schemas);
    schemas
        .shared()
        .withObject("/Event/properties/type")
        .put("description", "One of " + types() + ". Later releases add more.");
    return reference;
  }

  private static Stream<Class<? extends NodeEvent>> recordsOf(Class<?> type) {
    return type.isSealed()
        ? Stream.of(type.getPermittedSubclasses()).flatMap(EventMapping::recordsOf)
        : Stream.of(type.asSubclass(NodeEvent.class));
  }
}
