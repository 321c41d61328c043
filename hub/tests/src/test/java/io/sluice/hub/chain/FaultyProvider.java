package io.sluice.hub.chain;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.sun.net.httpserver.HttpExchange;
import io.sluice.hub.chain.transaction.Transaction;
import io.sluice.protocol.value.Bytes;
import io.sluice.protocol.value.Bytes32;
import java.io.IOException;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A provider on loopback that passes requests on to anvil, except where a test says otherwise. */
final class FaultyProvider implements AutoCloseable {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final String EVERY_METHOD = "*";

  private final ProviderServer server;
  private final Map<String, Function<Request, Reply>> faults = new ConcurrentHashMap<>();
  private final Map<String, AtomicInteger> counts = new ConcurrentHashMap<>();
  private final TestChain chain;

  record Reply(int status, String body) {
    static final Reply HANG_UP = new Reply(0, "hang up");
    static final Reply SILENCE = new Reply(0, "silence");

    static Reply result(@Nullable Object result) {
      return new Reply(
          200, JSON.createObjectNode().set("result", JSON.valueToTree(result)).toString());
    }

    static Reply error(int code, String message) {
      ObjectNode answer = JSON.createObjectNode();
      answer.putObject("error").put("code", code).put("message", message);
      return new Reply(200, answer.toString());
    }
  }

  record Request(TestChain chain, String method, ArrayNode params, URI uri, String authorization) {
    Reply passOn() {
      return new Reply(200, chain.exchange(method, params).toString());
    }

    JsonNode realResult() {
      return chain.exchange(method, params).path("result");
    }

    /** What a broadcast carries. */
    Transaction transaction() {
      return Transaction.decode(
          Bytes.of(HexFormat.of().parseHex(params.get(0).asText().substring(2))));
    }

    /** How many blocks a query for logs spans. */
    long width() {
      return Long.decode(params.at("/0/toBlock").asText())
          - Long.decode(params.at("/0/fromBlock").asText())
          + 1;
    }
  }

  FaultyProvider(TestChain chain) {
    this.chain = chain;
    server = new ProviderServer(this::serve);
  }

  URI url() {
    return server.url();
  }

  void on(String method, Function<Request, Reply> fault) {
    faults.put(method, fault);
  }

  /** Replaces every other fault. */
  void onEverything(Function<Request, Reply> fault) {
    on(EVERY_METHOD, fault);
    faults.keySet().retainAll(Set.of(EVERY_METHOD));
  }

  void goDown() {
    onEverything(request -> Reply.HANG_UP);
  }

  void clearFaults() {
    faults.clear();
  }

  void leaveOutLogs(Predicate<JsonNode> which) {
    on(
        "eth_getLogs",
        request ->
            Reply.result(request.realResult().valueStream().filter(which.negate()).toList()));
  }

  /** Stops following the chain at its present head, and passes no transaction on. */
  void freeze() {
    long last = chain.head();
    on("eth_sendRawTransaction", request -> Reply.result(Bytes32.ZERO.toString()));
    on(
        "eth_getBlockByNumber",
        request -> {
          if (request.params().get(0).asText().equals("latest")) {
            request.params().set(0, TestChain.hex(last));
          }
          return Long.decode(request.params().get(0).asText()) > last
              ? Reply.result(null)
              : request.passOn();
        });
  }

  int count(String method) {
    return counter(method).get();
  }

  Set<String> methodsAsked() {
    return counts.keySet();
  }

  @Override
  public void close() {
    server.close();
  }

  private AtomicInteger counter(String method) {
    return counts.computeIfAbsent(method, key -> new AtomicInteger());
  }

  private void serve(HttpExchange exchange) throws IOException {
    JsonNode body = JSON.readTree(exchange.getRequestBody());
    String method = body.path("method").asText();
    Request request =
        new Request(
            chain,
            method,
            body.withArray("params"),
            exchange.getRequestURI(),
            String.valueOf(exchange.getRequestHeaders().getFirst("Authorization")));
    Reply reply =
        faults
            .getOrDefault(method, faults.getOrDefault(EVERY_METHOD, Request::passOn))
            .apply(request);
    counter(method).incrementAndGet();
    if (reply.equals(Reply.SILENCE)) {
      return;
    }
    try (exchange) {
      if (!reply.equals(Reply.HANG_UP)) {
        byte[] bytes = reply.body().getBytes(StandardCharsets.UTF_8);
        exchange.sendResponseHeaders(reply.status(), bytes.length == 0 ? -1 : bytes.length);
        exchange.getResponseBody().write(bytes);
      }
    }
  }
}
