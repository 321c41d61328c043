package io.sluice.hub.json;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.util.List;

/** A constant of an enum, as its name in lower case. */
record EnumMapping(List<Enum<?>> constants) implements JsonMapping<Enum<?>> {
  @Override
  public Enum<?> read(JsonNode json) {
    InvalidField.expect(json.isTextual(), "a string");
    for (Enum<?> constant : constants) {
      if (Json.word(constant).equals(json.textValue())) {
        return constant;
      }
    }
    throw new IllegalArgumentException(
        "expected one of " + constants.stream().map(Json::word).toList());
  }

  @Override
  public JsonNode write(Enum<?> value) {
    return TextNode.valueOf(Json.word(value));
  }

  @Override
  public ObjectNode schema(Schemas schemas) {
    return Schemas.ofType("string").set("enum", Json.array(constants.stream().map(this::write)));
  }
}
