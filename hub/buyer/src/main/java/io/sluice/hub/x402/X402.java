package io.sluice.hub.x402;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.sluice.hub.json.Json;
import io.sluice.hub.json.Mappings;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Base64;
import java.util.Optional;

/**
 * The headers of x402 version 2, with the scheme that docs/reference/x402.md specifies. Each is one
 * of this package's records, as JSON in Base64.
 */
public final class X402 {
  public static final String REQUIRED = "PAYMENT-REQUIRED";
  public static final String SIGNATURE = "PAYMENT-SIGNATURE";
  public static final String RESPONSE = "PAYMENT-RESPONSE";
  public static final String SCHEME = "sluice";
  public static final String UPSTREAM_FAILED = "upstream_failed";
  public static final String NODE_UNAVAILABLE = "node_unavailable";
  public static final String INVALID_PAYLOAD = "invalid_payload";
  public static final int VERSION = 2;
  public static final int PAYMENT_REQUIRED = 402;

  private static final ObjectMapper JSON = Json.strictMapper(Json.MAX_DEPTH);

  private X402() {}

  public static String network(long chainId) {
    return "eip155:" + chainId;
  }

  public static String header(Record message) {
    return encode(Mappings.toJson(message));
  }

  public static String encode(JsonNode json) {
    return Base64.getEncoder().encodeToString(json.toString().getBytes(StandardCharsets.UTF_8));
  }

  /** Empty unless it is such a message. */
  public static <T extends Record> Optional<T> decode(String header, Class<T> type) {
    return decode(header).flatMap(json -> read(json, type));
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

  static <T extends Record> Optional<T> read(JsonNode json, Class<T> type) {
    try {
      return Optional.of(Mappings.fromJson(json, type));
    } catch (IllegalArgumentException malformed) {
      return Optional.empty();
    }
  }

  static void requireVersion(int version) {
    if (version != VERSION) {
      throw new IllegalArgumentException("expected x402 version " + VERSION);
    }
  }
}
