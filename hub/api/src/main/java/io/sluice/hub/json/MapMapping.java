package io.sluice.hub.json;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;

/** Values by name, as a JSON object in the same order. */
record MapMapping<T>(JsonMapping<T> values) implements JsonMapping<Map<String, T>> {
  @Override
  public Map<String, T> read(JsonNode json) {
    InvalidField.expect(json.isObject(), "an object");
    Map<String, T> map = new LinkedHashMap<>();
    for (Map.Entry<String, JsonNode> field : json.properties()) {
      try {
        map.put(field.getKey(), values.read(field.getValue()));
      } catch (IllegalArgumentException e) {
        throw InvalidField.within(field.getKey(), e);
      }
    }
    return Collections.unmodifiableMap(map);
  }

  @Override
  public JsonNode write(Map<String, T> map) {
    ObjectNode json = Json.object();
    map.forEach((name, value) -> json.set(name, values.write(value)));
    return json;
  }

  @Override
  public ObjectNode schema(Schemas schemas) {
    return Schemas.ofType("object");
  }
}
