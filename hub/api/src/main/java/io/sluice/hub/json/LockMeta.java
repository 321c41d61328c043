package io.sluice.hub.json;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import org.jspecify.annotations.Nullable;

/** A lock's metadata as the API shows it: a JSON object, which may name a routing id. */
public final class LockMeta {
  public static final String ROUTING_ID = "routingId";
  public static final int MAX_ROUTING_ID_CHARACTERS = 128;

  /** As deep as a request may be. Much deeper, and an answer that holds it could not be written. */
  private static final ObjectMapper JSON =
      new ObjectMapper(
          JsonFactory.builder()
              .streamReadConstraints(
                  StreamReadConstraints.builder().maxNestingDepth(Json.MAX_DEPTH).build())
              .build());

  private LockMeta() {}

  /** A peer may send any text. What is not a JSON object is shown under {@code text}. */
  public static ObjectNode parse(String meta) {
    try {
      if (JSON.readTree(meta) instanceof ObjectNode object) {
        return object;
      }
    } catch (JsonProcessingException notJson) {
      return Json.object().put("text", meta);
    }
    return meta.isEmpty() ? Json.object() : Json.object().put("text", meta);
  }

  /** Null if it names none, or one that is too long. */
  public static @Nullable String routingIdOf(String meta) {
    String id = parse(meta).path(ROUTING_ID).textValue();
    return id == null || id.length() > MAX_ROUTING_ID_CHARACTERS ? null : id;
  }
}
