package io.sluice.hub.node;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Optional;

/** Lets a proxy give every token another symbol, and six decimals. */
final class TokenLabels {
  private static final String SYMBOL = "0x95d89b41";
  private static final String DECIMALS = "0x313ce567";

  private TokenLabels() {}

  static Optional<ObjectNode> answer(String symbol, ArrayNode params) {
    byte[] text = symbol.getBytes(StandardCharsets.UTF_8);
    return switch (params.at("/0/data").asText()) {
      case SYMBOL ->
          result(
              "0x%064x%064x%s"
                  .formatted(32, text.length, HexFormat.of().formatHex(Arrays.copyOf(text, 32))));
      case DECIMALS -> result("0x%064x".formatted(6));
      default -> Optional.empty();
    };
  }

  private static Optional<ObjectNode> result(String data) {
    return Optional.of(JsonNodeFactory.instance.objectNode().put("result", data));
  }
}
