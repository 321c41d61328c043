package io.sluice.hub.rpc;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.value.Address;
import java.util.Optional;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The forms of an answer. */
final class Responses {
  private static final Logger LOG = LoggerFactory.getLogger(Responses.class);

  private Responses() {}

  static JsonNode result(JsonNode id, @Nullable JsonNode result) {
    return envelope(id).set("result", result);
  }

  /** For a request whose id is not known. */
  static JsonNode error(Throwable failure) {
    return error(NullNode.instance, failure);
  }

  static JsonNode error(JsonNode id, Throwable failure) {
    ObjectNode response = envelope(id);
    ObjectNode error = response.putObject("error");
    Throwable cause = unwrap(failure);
    if (cause instanceof RefusedException refused) {
      Optional<String> node = Optional.ofNullable(refused.failure().node()).map(Address::toString);
      ObjectNode data =
          error
              .put("code", RpcException.REFUSAL_BASE + refused.reason().number())
              .put("message", node.map(at -> "at " + at + ": ").orElse("") + refused.getMessage())
              .putObject("data")
              .put("reason", refused.reason().name());
      node.ifPresent(at -> data.put("node", at));
    } else if (cause instanceof RpcException standard) {
      error.put("code", standard.code()).put("message", standard.getMessage());
    } else {
      LOG.error("A JSON-RPC call failed unexpectedly", cause);
      error
          .put("code", RpcException.INTERNAL_ERROR)
          .put("message", "internal error: the node's log has the details")
          .putObject("data")
          .put("reason", Reason.UNSPECIFIED.name());
    }
    return response;
  }

  private static Throwable unwrap(Throwable failure) {
    Throwable cause = failure.getCause();
    boolean wrapper =
        failure instanceof CompletionException || failure instanceof ExecutionException;
    return wrapper && cause != null ? unwrap(cause) : failure;
  }

  private static ObjectNode envelope(JsonNode id) {
    return JsonNodeFactory.instance.objectNode().put("jsonrpc", "2.0").set("id", id);
  }
}
