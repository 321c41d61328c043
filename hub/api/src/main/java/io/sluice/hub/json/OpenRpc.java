package io.sluice.hub.json;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.api.Scope;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** The document that {@code rpc.discover} gives. */
public final class OpenRpc {
  private OpenRpc() {}

  public static ObjectNode describe(Collection<MethodSpec<?>> methods, String version) {
    ObjectNode document = Json.object().put("openrpc", "1.3.2");
    document.putObject("info").put("title", "Sluice").put("version", version);
    ArrayNode list = document.putArray("methods");
    ObjectNode shared = document.putObject("components").putObject("schemas");
    methods.stream()
        .sorted(Comparator.comparing(MethodSpec::name))
        .forEach(method -> describe(method, list.addObject(), shared));
    return document;
  }

  private static void describe(MethodSpec<?> method, ObjectNode json, ObjectNode shared) {
    json.put("name", method.name())
        .put("summary", method.summary())
        .put("paramStructure", "by-name");
    json.set(
        "x-scopes",
        Json.texts(
            Stream.of(Scope.values())
                .filter(scope -> scope == Scope.ADMIN || method.scopes().contains(scope))
                .toList()));
    ObjectNode taken = method.paramsSchema(new Schemas(shared, true));
    List<String> required = taken.path("required").valueStream().map(JsonNode::asText).toList();
    ArrayNode params = json.putArray("params");
    // OpenRPC wants the optional ones last.
    taken
        .path("properties")
        .propertyStream()
        .sorted(Comparator.comparing(field -> !required.contains(field.getKey())))
        .forEach(
            field ->
                params
                    .addObject()
                    .put("name", field.getKey())
                    .put("required", required.contains(field.getKey()))
                    .set("schema", field.getValue()));
    json.putObject("result")
        .put("name", "result")
        .set("schema", method.result().schema(new Schemas(shared, false)));
  }
}
