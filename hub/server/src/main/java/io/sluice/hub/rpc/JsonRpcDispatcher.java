package io.sluice.hub.rpc;

import static java.util.concurrent.CompletableFuture.completedFuture;

import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.util.RawValue;
import io.sluice.hub.call.ApiCall;
import io.sluice.hub.call.Subscriptions;
import io.sluice.hub.json.Errors;
import io.sluice.hub.json.Json;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.rpc.Call;
import io.sluice.rpc.Handler;
import io.sluice.rpc.RpcException;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** JSON-RPC 2.0 apart from any transport: a message in, and perhaps an answer out. */
final class JsonRpcDispatcher {
  static final int MAX_BATCH_CALLS = 1_000;

  static final int MAX_BATCH_CHARACTERS = 16 << 20;

  /** An answer this small is always given, since its call may have changed something. */
  private static final int SMALL_ANSWER = 8 << 10;

  private static final ObjectMapper JSON = Json.strictMapper(Json.MAX_DEPTH);

  private final Handler handler;

  JsonRpcDispatcher(Handler handler) {
    this.handler = handler;
  }

  /** Never fails. Empty if the message held only notifications. */
  CompletableFuture<Optional<JsonNode>> answer(
      byte[] message, String token, @Nullable Subscriptions subscriptions) {
    ApiCall sender = ApiCall.withToken(token, subscriptions, "", JSON.missingNode());
    try {
      JsonNode request = parse(message);
      return request.isArray() ? answerBatch(request, sender) : answerOne(request, sender, handler);
    } catch (RpcException e) {
      return completedFuture(Optional.of(Responses.error(e)));
    }
  }

  private static JsonNode parse(byte[] message) {
    String problem = "the body is not valid JSON, or repeats a key";
    try {
      JsonNode request = JSON.readTree(message);
      if (request.isMissingNode()) {
        throw Errors.PARSE_ERROR.exception(problem);
      }
      return request;
    } catch (StreamConstraintsException e) {
      throw invalidRequest(
          "the JSON passes the depth limit of "
              + Json.MAX_DEPTH
              + ", or has an overlong name or number");
    } catch (IOException | NumberFormatException e) {
      throw Errors.PARSE_ERROR.exception(problem);
    }
  }

  private CompletableFuture<Optional<JsonNode>> answerBatch(JsonNode batch, Call sender) {
    if (batch.isEmpty() || batch.size() > MAX_BATCH_CALLS) {
      throw invalidRequest("a batch needs one call at least; the limit is " + MAX_BATCH_CALLS);
    }
    Handler bounded = withinBatchLimit();
    List<CompletableFuture<Optional<JsonNode>>> calls =
        batch.valueStream().map(request -> answerOne(request, sender, bounded)).toList();
    return CompletableFuture.allOf(calls.toArray(CompletableFuture<?>[]::new))
        .thenApply(
            done -> {
              ArrayNode answers = JSON.createArrayNode();
              calls.forEach(call -> call.join().ifPresent(answers::add));
              return answers.isEmpty() ? Optional.empty() : Optional.of(answers);
            });
  }

  /**
   * Bounds the total size of a batch's answers. A short batch could otherwise ask for more than the
   * heap holds.
   */
  private Handler withinBatchLimit() {
    AtomicLong characters = new AtomicLong();
    RefusedException tooMuch =
        Reason.LIMIT_EXCEEDED.exception(
            "the batch's answers pass the limit of " + MAX_BATCH_CHARACTERS + " characters");
    return call ->
        characters.get() > MAX_BATCH_CHARACTERS
            ? CompletableFuture.failedFuture(tooMuch)
            : handler
                .handle(call)
                .thenApply(
                    result -> {
                      String text = String.valueOf(result);
                      if (characters.getAndAdd(text.length()) > MAX_BATCH_CHARACTERS
                          && text.length() > SMALL_ANSWER) {
                        throw tooMuch;
                      }
                      return JSON.getNodeFactory().rawValueNode(new RawValue(text));
                    });
  }

  private static CompletableFuture<Optional<JsonNode>> answerOne(
      JsonNode request, Call sender, Handler handler) {
    JsonNode id = request.path("id");
    boolean usableId = id.isTextual() || id.isNumber() || id.isNull();
    Optional<RpcException> flaw = flawIn(request, usableId).map(JsonRpcDispatcher::invalidRequest);
    if (flaw.isPresent()) {
      return completedFuture(flaw.map(e -> usableId ? Responses.error(id, e) : Responses.error(e)));
    }
    CompletableFuture<JsonNode> response =
        handler
            .handle(sender.with(request.path("method").asText(), request.path("params")))
            .handle(
                (result, failure) ->
                    failure == null ? Responses.result(id, result) : Responses.error(id, failure));
    return usableId ? response.thenApply(Optional::of) : completedFuture(Optional.empty());
  }

  private static Optional<String> flawIn(JsonNode request, boolean usableId) {
    if (!request.isObject()) {
      return Optional.of("a request must be an object");
    } else if (!"2.0".equals(request.path("jsonrpc").textValue())) {
      return Optional.of("jsonrpc must be \"2.0\"");
    } else if (!request.path("method").isTextual()) {
      return Optional.of("method must be a string");
    } else if (request.has("id") && !usableId) {
      return Optional.of("id must be a string, a number or null");
    } else if (request.hasNonNull("params") && !request.path("params").isContainerNode()) {
      return Optional.of("params must be an object or an array");
    }
    return Optional.empty();
  }

  private static RpcException invalidRequest(String problem) {
    return Errors.INVALID_REQUEST.exception(problem);
  }
}
