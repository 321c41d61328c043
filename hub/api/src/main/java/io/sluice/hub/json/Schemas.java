package io.sluice.hub.json;

import com.fasterxml.jackson.databind.node.ObjectNode;

/**
 * Where the schemas of one OpenRPC document are made.
 *
 * @param shared gathers the named schemas that others refer to
 * @param forParameters whether they describe what a method takes, and not what it gives
 */
public record Schemas(ObjectNode shared, boolean forParameters) {
  static ObjectNode ofType(String type) {
    return Json.object().put("type", type);
  }

  static ObjectNode matching(String pattern) {
    return ofType("string").put("pattern", "^" + pattern + "$");
  }

  /** Shares the schema, and gives a reference to it. */
  ObjectNode named(String name, ObjectNode schema) {
    shared.set(name, schema);
    return Json.object().put("$ref", "#/components/schemas/" + name);
  }
}
