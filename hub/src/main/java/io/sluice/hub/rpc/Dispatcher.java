package io.sluice.hub.rpc;

import static java.util.concurrent.CompletableFuture.completedFuture;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.cfg.JsonNodeFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import io.sluice.protocol.failure.Reason;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;

/** JSON-RPC 2.0 apart from any transport: a message in, and perhaps an answer out. */
final class Dispatcher {
  static final int MAX_DEPTH = 32;
  static final int MAX_BATCH_CALLS = 1_000;
  static final int MAX_WAITING_CALLS = 20_000;

  private static final ObjectMapper JSON = mapperTo(MAX_DEPTH);

  /** An answer may hold all of a caller's JSON, a few levels down. */
  private static final ObjectMapper OWN_JSON = mapperTo(2 * MAX_DEPTH);

  private final RpcMethods methods;
  private final Semaphore places = new Semaphore(MAX_WAITING_CALLS);
  private final Map<Long, CompletableFuture<JsonNode>> waiting = new ConcurrentHashMap<>();
  private final AtomicLong lastCall = new AtomicLong();
  private volatile boolean draining;

  Dispatcher(RpcMethods methods) {
    this.methods = methods;
  }

  static JsonNode reread(String json) {
    try {
      return OWN_JSON.readTree(json);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Never fails. Empty if the message held only notifications. */
  CompletableFuture<Optional<JsonNode>> answer(byte[] message) {
    try {
      JsonNode request = parse(message);
      return request.isArray() ? answerBatch(request) : answerOne(request);
    } catch (RpcException e) {
      return completedFuture(Optional.of(Responses.error(e)));
    }
  }

  /** Refuses new calls, gives the waiting ones this long, and answers those that are left. */
  void drain(Duration patience) {
    draining = true;
    CompletableFuture.allOf(waiting.values().toArray(CompletableFuture<?>[]::new))
        .orTimeout(patience.toMillis(), TimeUnit.MILLISECONDS)
        .exceptionally(late -> null)
        .join();
    waiting
        .values()
        .forEach(
            call ->
                call.completeExceptionally(
                    Reason.TIMED_OUT.exception(
                        "the node is stopping; the request may still take effect, so look once it runs again")));
  }

  private static JsonNode parse(byte[] message) {
    String problem = "the body is not valid JSON, or repeats a key";
    try {
      JsonNode request = JSON.readTree(message);
      if (request.isMissingNode()) {
        throw new RpcException(RpcException.PARSE_ERROR, problem);
      }
      return request;
    } catch (StreamConstraintsException e) {
      throw invalidRequest(
          "the JSON passes the depth limit of "
              + MAX_DEPTH
              + ", or has an overlong name or number");
    } catch (IOException | NumberFormatException e) {
      throw new RpcException(RpcException.PARSE_ERROR, problem);
    }
  }

  private CompletableFuture<Optional<JsonNode>> answerBatch(JsonNode batch) {
    if (batch.isEmpty() || batch.size() > MAX_BATCH_CALLS) {
      throw invalidRequest("a batch needs one call at least; the limit is " + MAX_BATCH_CALLS);
    }
    List<CompletableFuture<Optional<JsonNode>>> calls =
        batch.valueStream().map(this::answerOne).toList();
    return CompletableFuture.allOf(calls.toArray(CompletableFuture<?>[]::new))
        .thenApply(
            done -> {
              ArrayNode answers = JSON.createArrayNode();
              calls.forEach(call -> call.join().ifPresent(answers::add));
              return answers.isEmpty() ? Optional.empty() : Optional.of(answers);
            });
  }

  private CompletableFuture<Optional<JsonNode>> answerOne(JsonNode request) {
    JsonNode id = request.path("id");
    boolean usableId = id.isTextual() || id.isNumber() || id.isNull();
    Optional<RpcException> flaw = flawIn(request, usableId).map(Dispatcher::invalidRequest);
    if (flaw.isPresent()) {
      return completedFuture(flaw.map(e -> usableId ? Responses.error(id, e) : Responses.error(e)));
    }
    CompletableFuture<JsonNode> response =
        call(request.path("method").asText(), request.path("params"))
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

  private CompletableFuture<JsonNode> call(String name, JsonNode params) {
    if (draining) {
      return CompletableFuture.failedFuture(Reason.SHUTTING_DOWN.exception("the node is stopping"));
    }
    if (!places.tryAcquire()) {
      return CompletableFuture.failedFuture(
          Reason.BUSY.exception("the limit of " + MAX_WAITING_CALLS + " waiting calls is reached"));
    }
    CompletableFuture<JsonNode> call =
        completedFuture(params).thenCompose(given -> methods.call(name, given));
    long number = lastCall.incrementAndGet();
    waiting.put(number, call);
    return call.whenComplete(
        (result, failure) -> {
          waiting.remove(number);
          places.release();
        });
  }

  private static RpcException invalidRequest(String problem) {
    return new RpcException(RpcException.INVALID_REQUEST, problem);
  }

  private static ObjectMapper mapperTo(int depth) {
    return JsonMapper.builder(
            JsonFactory.builder()
                .streamReadConstraints(
                    StreamReadConstraints.builder().maxNestingDepth(depth).build())
                .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
                .build())
        .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
        .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
        .disable(JsonNodeFeature.STRIP_TRAILING_BIGDECIMAL_ZEROES)
        .build();
  }
}
