package io.sluice.hub.node;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.networknt.schema.Schema;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SpecificationVersion;
import io.sluice.hub.http.RpcClient;
import io.sluice.hub.json.Json;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** A node's OpenRPC document. Every answer that a test gets from a node is held against it. */
final class OpenRpcCheck {
  private static final Map<String, Schema> RESULTS = new ConcurrentHashMap<>();

  private OpenRpcCheck() {}

  static JsonNode checked(String method, JsonNode answer) {
    assertThat(faultsOf(method, answer)).as("%s gave %s", method, answer).isEmpty();
    return answer;
  }

  static List<?> faultsOf(String method, JsonNode answer) {
    return RESULTS.get(method).validate(answer);
  }

  static synchronized void learnFrom(RpcClient node) {
    if (RESULTS.isEmpty()) {
      JsonNode document =
          Json.reread(
              node.call("rpc.discover")
                  .toString()
                  .replace("#/components/schemas/", "#/definitions/"));
      // Stricter than what callers get, so that a field that the document lacks is noticed.
      document.findParents("properties").forEach(OpenRpcCheck::forbidOtherFields);
      for (JsonNode method : document.get("methods")) {
        ObjectNode root = Json.object().set("definitions", document.at("/components/schemas"));
        root.putArray("allOf").add(method.at("/result/schema"));
        RESULTS.put(
            method.get("name").asText(),
            SchemaRegistry.withDefaultDialect(SpecificationVersion.DRAFT_7).getSchema(root));
      }
    }
  }

  private static void forbidOtherFields(JsonNode schema) {
    ((ObjectNode) schema).put("additionalProperties", false);
    schema.get("properties").findParents("properties").forEach(OpenRpcCheck::forbidOtherFields);
  }
}
