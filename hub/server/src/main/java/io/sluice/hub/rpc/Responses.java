package io.sluice.hub.rpc;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.hub.json.Errors;
import io.sluice.rpc.RpcException;
import org.jspecify.annotations.Nullable;

/** The forms of an answer. */
final class Responses {
  private Responses() {}

  static JsonNode result(JsonNode id, @Nullable JsonNode result) {
    return envelope().<ObjectNode>set("id", id).set("result", result);
  }

  /** For a request whose id is not known. */
  static JsonNode error(Throwable failure) {
    return error(NullNode.instance, failure);
  }

  static JsonNode error(JsonNode id, Throwable failure) {
    return envelope().<ObjectNode>set("id", id).set("error", describe(failure));
  }

  static JsonNode notification(String method, JsonNode params) {
    return envelope().put("method", method).set("params", params);
  }

  static JsonNode describe(Throwable failure) {
    RpcException cause = Errors.of(failure);
    ObjectNode error =
        JsonNodeFactory.instance
            .objectNode()
            .put("code", cause.code())
            .put("message", cause.getMessage());
    ObjectNode data = error.putObject("data").put("reason", cause.reason());
    data.put("mayHaveHappened", cause.mayHaveHappened());
    cause.node().ifPresent(node -> data.put("node", node));
    return error;
  }

  private static ObjectNode envelope() {
    return JsonNodeFactory.instance.objectNode().put("jsonrpc", "2.0");
  }
}
