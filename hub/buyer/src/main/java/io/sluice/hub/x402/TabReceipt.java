package io.sluice.hub.x402;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.hub.json.Mappings;
import io.sluice.protocol.value.Amount;
import java.net.http.HttpHeaders;
import java.nio.charset.StandardCharsets;
import java.util.Base64;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The {@value X402#RESPONSE} header of a request on a tab.
 *
 * @param amount none if it is not known yet
 */
public record TabReceipt(
    boolean success, @Nullable Amount amount, @Nullable String errorReason, @Nullable Extra extra) {
  public static final String TAB_LOW = "tab_low";
  public static final String TAB_CLOSED = "tab_closed";
  public static final String COUNTER_USED = "counter_used";
  public static final String LIMIT_TOO_LOW = "limit_too_low";
  public static final String INVALID_PROOF = "invalid_proof";

  /** {@code charged} is the tab's total. */
  public record Extra(@Nullable Amount charged) {}

  public static Optional<TabReceipt> in(HttpHeaders headers) {
    return headers
        .firstValue(X402.RESPONSE)
        .flatMap(header -> X402.decode(header, TabReceipt.class));
  }

  /** No part needs escaping, so no tree is built on a request's path. */
  public static String ofSuccess(
      String tabId, String network, @Nullable Amount cost, Amount charged) {
    return base64(
        "{\"success\":true,\"transaction\":\""
            + tabId
            + "\",\"network\":\""
            + network
            + (cost == null ? "" : "\",\"amount\":\"" + cost)
            + "\",\"extra\":{\"charged\":\""
            + charged
            + "\"}}");
  }

  /** {@code charged} is only for a buyer whose MAC was right. */
  public static String ofFailure(String network, String reason, @Nullable Amount charged) {
    ObjectNode json = (ObjectNode) Mappings.toJson(SettleResponse.failure(network, reason));
    if (charged != null) {
      json.set("extra", Mappings.toJson(new Extra(charged)));
    }
    return X402.encode(json);
  }

  public Optional<Amount> charged() {
    return Optional.ofNullable(extra).map(Extra::charged);
  }

  static String base64(String json) {
    return Base64.getEncoder().encodeToString(json.getBytes(StandardCharsets.UTF_8));
  }
}
