package io.sluice.hub.x402;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.hub.json.Json;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Base64;
import java.util.Optional;

/** The headers of x402 version 2, with the scheme that docs/reference/x402.md specifies. */
public final class X402 {
  public static final String REQUIRED = "PAYMENT-REQUIRED";
  public static final String SIGNATURE = "PAYMENT-SIGNATURE";
  public static final String RESPONSE = "PAYMENT-RESPONSE";
  public static final String SCHEME = "sluice";
  public static final String UPSTREAM_FAILED = "upstream_failed";
  public static final String NODE_UNAVAILABLE = "node_unavailable";
  public static final int VERSION = 2;
  public static final int PAYMENT_REQUIRED = 402;

  private static final ObjectMapper JSON = Json.strictMapper(Json.MAX_DEPTH);

  private X402() {}

  public static String network(long chainId) {
    return "eip155:" + chainId;
  }

  public static ObjectNode message() {
    return Json.object().put("x402Version", VERSION);
  }

  public static String encode(JsonNode json) {
    return Base64.getEncoder().encodeToString(json.toString().getBytes(StandardCharsets.UTF_8));
  }

  /** Empty unless it is a JSON object in Base64. */
  public static Optional<JsonNode> decode(String header) {
    try {
      return Optional.of(JSON.readTree(Base64.getDecoder().decode(header.strip())))
          .filter(JsonNode::isObject);
    } catch (IOException | IllegalArgumentException malformed) {
      return Optional.empty();
    }
  }

  public static boolean isOfThisVersion(JsonNode message) {
    return message.path("x402Version").intValue() == VERSION;
  }
}
