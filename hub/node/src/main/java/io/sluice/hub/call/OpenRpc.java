package io.sluice.hub.call;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.List;

/** The document that {@code rpc.discover} gives. */
public final class OpenRpc {
  private OpenRpc() {}

  public static JsonNode describe(List<Spec> methods, String version) {
    ObjectNode document = JsonNodeFactory.instance.objectNode().put("openrpc", "1.3.2");
    document.putObject("info").put("title", "Sluice").put("version", version);
    ArrayNode list = document.putArray("methods");
    ObjectNode schemas = document.putObject("components").putObject("schemas");
    for (Spec method : methods) {
      describe(method, list.addObject());
      schemas.setAll(method.params().components());
      schemas.setAll(method.result().components());
    }
    return document;
  }

  private static void describe(Spec method, ObjectNode json) {
    json.put("name", method.name())
        .put("summary", method.summary())
        .put("paramStructure", "by-name");
    ArrayNode scopes = json.putArray("x-scopes");
    EnumSet.allOf(Scope.class).stream()
        .filter(scope -> scope == Scope.ADMIN || method.scopes().contains(scope))
        .forEach(scope -> scopes.add(scope.toString()));
    ArrayNode params = json.putArray("params");
    Schema taken = method.params();
    // OpenRPC wants the optional ones last.
    taken.fields().stream()
        .sorted(Comparator.comparing(name -> !taken.requires(name)))
        .forEach(
            name ->
                params
                    .addObject()
                    .put("name", name)
                    .put("required", taken.requires(name))
                    .set("schema", taken.json().path("properties").get(name)));
    json.putObject("result").put("name", "result").set("schema", method.result().json());
  }
}
