package io.sluice.hub.chain;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import com.sun.net.httpserver.HttpExchange;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.HttpURLConnection;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BiFunction;

/** A provider on loopback that gives anvil the habits of a public chain and of an ordinary node. */
public final class ChainProxy implements AutoCloseable {
  /** How many of the newest blocks a default geth has the state of. */
  public static final int GETH_STATES = 128;

  private static final ObjectMapper JSON = new ObjectMapper();
  private static final Set<String> NUMBER_FIELDS = Set.of("number", "blockNumber");

  /** For each method that reads state, which parameter names the block. */
  private static final Map<String, Integer> STATE_READS =
      Map.of(
          "eth_call", 1,
          "eth_estimateGas", 1,
          "eth_getBalance", 1,
          "eth_getCode", 1,
          "eth_getTransactionCount", 1,
          "eth_getStorageAt", 2);

  private final URI anvil;
  private final ProviderServer server;
  private final List<String> refusedReads = new CopyOnWriteArrayList<>();
  private volatile long offset;
  private volatile long statesKept = Long.MAX_VALUE;
  private volatile Map<String, Integer> tagLags = Map.of();
  private volatile BiFunction<String, ArrayNode, Optional<ObjectNode>> override =
      (method, params) -> Optional.empty();

  public ChainProxy(URI anvil) {
    this.anvil = anvil;
    server = new ProviderServer(this::serve);
  }

  /**
   * As on Arbitrum, the RPC's block numbers are not those that a contract sees: they are higher by
   * this much. A node's {@code start-block} is in the RPC's numbers.
   */
  public ChainProxy offsetNumbers(long blocks) {
    offset = blocks;
    return this;
  }

  /** The tags {@code safe} and {@code finalized} are this many blocks below the head. */
  public ChainProxy lagTags(int safeBlocks, int finalizedBlocks) {
    tagLags = Map.of("safe", safeBlocks, "finalized", finalizedBlocks);
    return this;
  }

  /** Refuses to read the state of any but this many of the newest blocks. */
  public ChainProxy keepStates(int blocks) {
    statesKept = blocks;
    return this;
  }

  /** Sees each request first, as its method and parameters. An answer from it replaces anvil's. */
  public ChainProxy override(BiFunction<String, ArrayNode, Optional<ObjectNode>> answer) {
    override = answer;
    return this;
  }

  public static ObjectNode error(int code, String message) {
    ObjectNode answer = JSON.createObjectNode();
    answer.putObject("error").put("code", code).put("message", message);
    return answer;
  }

  public URI url() {
    return server.url();
  }

  /** The requests that asked for state that is no longer kept. */
  public List<String> refusedReads() {
    return List.copyOf(refusedReads);
  }

  @Override
  public void close() {
    server.close();
  }

  private void serve(HttpExchange exchange) throws IOException {
    try (exchange) {
      JsonNode request = JSON.readTree(exchange.getRequestBody());
      String method = request.path("method").asText();
      ArrayNode params = request.withArray("params");
      ObjectNode answer = override.apply(method, params).orElseGet(() -> answer(method, params));
      answer.put("jsonrpc", "2.0").set("id", request.path("id"));
      byte[] bytes = JSON.writeValueAsBytes(answer);
      exchange.sendResponseHeaders(200, bytes.length);
      exchange.getResponseBody().write(bytes);
    }
  }

  private ObjectNode answer(String method, ArrayNode params) {
    Integer blockParam = STATE_READS.get(method);
    if (blockParam != null && params.has(blockParam)) {
      params.set(blockParam, toAnvil(params.get(blockParam)));
      if (isPruned(params.get(blockParam))) {
        refusedReads.add(method + params);
        return error(-32_000, "historical state " + "0".repeat(64) + " is not available");
      }
    } else if (method.equals("eth_getBlockByNumber")) {
      String asked = params.get(0).asText();
      if (asked.startsWith("0x") && Long.decode(asked) < offset) {
        return blockBeforeAnvil(Long.decode(asked));
      }
      params.set(0, toAnvil(params.get(0)));
    } else if (method.equals("eth_getLogs") && params.get(0) instanceof ObjectNode filter) {
      for (String end : List.of("fromBlock", "toBlock")) {
        if (filter.has(end)) {
          filter.set(end, toAnvil(filter.get(end)));
        }
      }
    }
    ObjectNode answer = ask(method, params);
    if (method.equals("eth_blockNumber")) {
      answer.set("result", fromAnvil(answer.path("result")));
    }
    raiseNumbers(answer);
    return answer;
  }

  private ObjectNode blockBeforeAnvil(long number) {
    ObjectNode answer = ask("eth_getBlockByNumber", List.of("0x0", false));
    answer
        .withObjectProperty("result")
        .put("hash", "0x%064x".formatted(number + 1))
        .put("parentHash", "0x%064x".formatted(number))
        .set("number", hex(number));
    return answer;
  }

  private boolean isPruned(JsonNode block) {
    if (statesKept == Long.MAX_VALUE) {
      return false;
    }
    String number =
        block.has("blockHash")
            ? ask("eth_getBlockByHash", List.of(block.get("blockHash"), false))
                .at("/result/number")
                .asText()
            : block.asText();
    return number.startsWith("0x") && head() - Long.decode(number) >= statesKept;
  }

  private JsonNode toAnvil(JsonNode block) {
    Integer lag = tagLags.get(block.asText());
    if (lag != null) {
      return hex(Math.max(0, head() - lag));
    }
    return block.asText().matches("0x[0-9a-f]{1,15}")
        ? hex(Math.max(0, Long.decode(block.asText()) - offset))
        : block;
  }

  private JsonNode fromAnvil(JsonNode number) {
    return number.isTextual() ? hex(Long.decode(number.asText()) + offset) : number;
  }

  private void raiseNumbers(JsonNode node) {
    if (node instanceof ObjectNode object) {
      NUMBER_FIELDS.stream()
          .filter(object::has)
          .forEach(field -> object.set(field, fromAnvil(object.get(field))));
    }
    node.forEach(this::raiseNumbers);
  }

  private long head() {
    return Long.decode(ask("eth_blockNumber", List.of()).path("result").asText());
  }

  private static JsonNode hex(long number) {
    return TextNode.valueOf("0x" + Long.toHexString(number));
  }

  private ObjectNode ask(String method, Object params) {
    try {
      HttpURLConnection http = (HttpURLConnection) anvil.toURL().openConnection();
      http.setRequestProperty("Content-Type", "application/json");
      http.setDoOutput(true);
      http.getOutputStream()
          .write(
              JSON.writeValueAsBytes(
                  Map.of("jsonrpc", "2.0", "id", 1, "method", method, "params", params)));
      try (InputStream answer = http.getInputStream()) {
        return (ObjectNode) JSON.readTree(answer.readAllBytes());
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
