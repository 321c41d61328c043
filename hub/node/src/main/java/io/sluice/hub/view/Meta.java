package io.sluice.hub.view;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.persistence.history.PaymentRow;
import io.sluice.protocol.value.LockHash;
import java.time.Instant;
import java.util.Optional;

/** A lock's metadata as the API shows it: a JSON object, which may name a routing id. */
public final class Meta {
  public static final String ROUTING_ID = "routingId";
  public static final int MAX_ROUTING_ID_CHARACTERS = 128;

  /** As for a request. Much deeper, and an answer that holds it could not be written. */
  private static final int MAX_DEPTH = 32;

  private static final ObjectMapper JSON =
      new ObjectMapper(
          JsonFactory.builder()
              .streamReadConstraints(
                  StreamReadConstraints.builder().maxNestingDepth(MAX_DEPTH).build())
              .build());

  private Meta() {}

  /** A peer may send any text. What is not a JSON object is shown under {@code text}. */
  public static ObjectNode parse(String meta) {
    try {
      if (JSON.readTree(meta) instanceof ObjectNode object) {
        return object;
      }
    } catch (JsonProcessingException notJson) {
      return JSON.createObjectNode().put("text", meta);
    }
    return meta.isEmpty() ? JSON.createObjectNode() : JSON.createObjectNode().put("text", meta);
  }

  public static Optional<String> routingIdOf(String meta) {
    JsonNode id = parse(meta).path(ROUTING_ID);
    return Optional.of(id)
        .filter(JsonNode::isTextual)
        .map(JsonNode::asText)
        .filter(text -> text.length() <= MAX_ROUTING_ID_CHARACTERS);
  }

  public static PaymentRow.LockTerms termsOf(LockHash hash, Instant expiry, String meta) {
    return new PaymentRow.LockTerms(hash, expiry, meta, routingIdOf(meta).orElse(null));
  }
}
