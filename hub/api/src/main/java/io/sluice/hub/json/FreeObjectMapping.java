package io.sluice.hub.json;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;

/** A JSON object with any fields, such as a transfer's metadata. */
record FreeObjectMapping() implements JsonMapping<ObjectNode> {
  @Override
  public ObjectNode read(JsonNode json) {
    InvalidField.expect(json.isObject(), "an object");
    return json.deepCopy();
  }

  @Override
  public JsonNode write(ObjectNode value) {
    return value.deepCopy();
  }

  @Override
  public ObjectNode schema(Schemas schemas) {
    return Schemas.ofType("object");
  }
}
