package io.sluice.hub.json;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.BooleanNode;
import com.fasterxml.jackson.databind.node.ObjectNode;

/** True or false. */
record BooleanMapping() implements JsonMapping<Boolean> {
  @Override
  public Boolean read(JsonNode json) {
    InvalidField.expect(json.isBoolean(), "true or false");
    return json.booleanValue();
  }

  @Override
  public JsonNode write(Boolean value) {
    return BooleanNode.valueOf(value);
  }

  @Override
  public ObjectNode schema(Schemas schemas) {
    return Schemas.ofType("boolean");
  }
}
