package io.sluice.hub.call;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * A JSON Schema, which never changes once made.
 *
 * @param components the named schemas that it refers to
 */
public record Schema(ObjectNode json, Map<String, JsonNode> components) {
  public static final Schema ANY = new Schema(JsonNodeFactory.instance.objectNode(), Map.of());
  public static final Schema TEXT = ofType("string");
  public static final Schema INTEGER = ofType("integer");
  public static final Schema BOOLEAN = ofType("boolean");

  /** With no fields named, it may have any. */
  public static final Schema OBJECT = ofType("object");

  public static Schema matching(String pattern) {
    return TEXT.changed(json -> json.put("pattern", "^" + pattern + "$"));
  }

  public static Schema oneOf(Enum<?>[] choices) {
    return TEXT.changed(
        json ->
            Stream.of(choices)
                .forEach(
                    choice -> json.withArray("enum").add(choice.name().toLowerCase(Locale.ROOT))));
  }

  public Schema list() {
    return new Schema(ofType("array").json.set("items", json), components);
  }

  /** It may be of this other JSON type too. */
  public Schema or(String type) {
    return changed(next -> next.putArray("type").add(json.get("type")).add(type));
  }

  public Schema described(String text) {
    return changed(next -> next.put("description", text));
  }

  /**
   * Adds fields, whose names have spaces between them. A name that ends in a question mark is
   * optional.
   */
  public Schema with(String names, Schema value) {
    Map<String, JsonNode> both = new TreeMap<>(components);
    both.putAll(value.components);
    ObjectNode next = json.deepCopy();
    for (String name : names.split(" ", -1)) {
      next.withObjectProperty("properties").set(name.replace("?", ""), value.json);
      if (!name.endsWith("?")) {
        next.withArrayProperty("required").add(name);
      }
    }
    return new Schema(next, both);
  }

  /** A reference to it, under this name. */
  public Schema named(String name) {
    Map<String, JsonNode> all = new TreeMap<>(components);
    all.put(name, json);
    return new Schema(ANY.json.deepCopy().put("$ref", "#/components/schemas/" + name), all);
  }

  List<String> fields() {
    return json.path("properties").propertyStream().map(Map.Entry::getKey).toList();
  }

  boolean requires(String field) {
    return json.path("required").valueStream().anyMatch(name -> name.asText().equals(field));
  }

  private static Schema ofType(String type) {
    return new Schema(JsonNodeFactory.instance.objectNode().put("type", type), Map.of());
  }

  private Schema changed(Consumer<ObjectNode> change) {
    ObjectNode next = json.deepCopy();
    change.accept(next);
    return new Schema(next, components);
  }
}
