package io.sluice.hub.json;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;

/** Any JSON value but null, such as that of a setting. */
record FreeValueMapping() implements JsonMapping<JsonNode> {
  @Override
  public JsonNode read(JsonNode json) {
    return json.deepCopy();
  }

  @Override
  public JsonNode write(JsonNode value) {
    return value.deepCopy();
  }

  @Override
  public ObjectNode schema(Schemas schemas) {
    return Json.object()
        .set("type", Json.texts(List.of("string", "integer", "boolean", "array", "object")));
  }
}
