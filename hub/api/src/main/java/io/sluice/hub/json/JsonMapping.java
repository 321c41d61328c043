package io.sluice.hub.json;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;

/**
 * The JSON form of one type. The server, the client and the OpenRPC document all use it. {@link
 * Mappings} gives that of a type.
 */
public interface JsonMapping<T> {
  /** Throws {@link IllegalArgumentException} if the JSON is not of this form. */
  T read(JsonNode json);

  JsonNode write(T value);

  /**
   * Throws {@link IllegalArgumentException} if a parameter is out of its bounds. This is apart from
   * reading, since a call from inside the process has no JSON.
   */
  default void check(T value) {}

  /** A new JSON Schema, which the caller may change. */
  ObjectNode schema(Schemas schemas);
}
