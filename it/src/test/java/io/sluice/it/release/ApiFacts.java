package io.sluice.it.release;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.List;

/**
 * The facts of an OpenRPC document. A field is named by its path from its method, such as {@code
 * pay_send.result.failure.reason}, so the names of shared schemas are free to change.
 */
final class ApiFacts {
  private final JsonNode document;
  private final List<Fact> facts = new ArrayList<>();

  private ApiFacts(JsonNode document) {
    this.document = document;
  }

  static List<Fact> of(JsonNode document) {
    ApiFacts reader = new ApiFacts(document);
    document.path("methods").forEach(reader::method);
    return reader.facts;
  }

  private void method(JsonNode method) {
    String name = method.path("name").asText();
    method.path("x-scopes").forEach(scope -> add(name, "open to the scope " + scope.asText()));
    for (JsonNode param : method.path("params")) {
      String path = name + ".params." + param.path("name").asText();
      value(path, param.path("schema"), true, "");
      if (param.path("required").asBoolean()) {
        add(path, Fact.REQUIRED);
      }
    }
    value(name + ".result", method.at("/result/schema"), false, "");
  }

  private void value(String name, JsonNode schema, boolean taken, String within) {
    if (schema.has("$ref")) {
      value(name, document.at(schema.path("$ref").asText().substring(1)), taken, within);
      return;
    }
    if (schema.has("items")) {
      value(name, schema.path("items"), taken, within + "list of ");
      return;
    }
    JsonNode type = schema.path("type");
    List<String> types =
        type.isArray()
            ? type.valueStream().map(JsonNode::asText).sorted().toList()
            : List.of(type.asText("any"));
    // A parameter may come to take more types. A result with more would surprise its reader.
    (taken ? types : List.of(String.join(" or ", types))).forEach(one -> add(name, within + one));
    schema.path("enum").forEach(choice -> add(name + "=" + choice.asText(), "a choice"));
    schema
        .path("properties")
        .forEachEntry((field, inner) -> value(name + "." + field, inner, taken, ""));
    schema
        .path("required")
        .forEach(field -> add(name + "." + field.asText(), taken ? Fact.REQUIRED : "always there"));
  }

  private void add(String name, String detail) {
    facts.add(new Fact(name, detail));
  }
}
