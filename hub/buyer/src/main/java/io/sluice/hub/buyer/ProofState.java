package io.sluice.hub.buyer;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.hub.json.Json;
import io.sluice.hub.x402.X402;
import java.net.http.HttpHeaders;
import java.net.http.HttpResponse;
import java.util.Set;

/** What the answer to a paid request says of its proof. */
enum ProofState {
  /** The seller has given a receipt. */
  SPENT,
  /** It buys this request nothing more. */
  USELESS,
  /** Nothing says otherwise. If that is wrong, the seller refuses it next time. */
  GOOD;

  private static final Set<String> STILL_GOOD = Set.of(X402.UPSTREAM_FAILED, X402.NODE_UNAVAILABLE);

  static ProofState after(HttpResponse<?> answer) {
    ProofState last = after(answer.statusCode(), answer.headers());
    if (last == SPENT || answer.previousResponse().isEmpty()) {
      return last;
    }
    // The target of a redirect may be free, or dearer. That takes nothing from the proof.
    return after(answer.previousResponse().get());
  }

  static ProofState after(int status, HttpHeaders headers) {
    if (outcomeIn(headers).path("success").asBoolean()) {
      return SPENT;
    }
    return isReturned(headers) || (status != X402.PAYMENT_REQUIRED && status / 100 != 2)
        ? GOOD
        : USELESS;
  }

  /** Whether the seller says that it is still good. */
  static boolean isReturned(HttpHeaders headers) {
    return STILL_GOOD.contains(outcomeIn(headers).path("errorReason").asText());
  }

  private static JsonNode outcomeIn(HttpHeaders headers) {
    return headers.firstValue(X402.RESPONSE).flatMap(X402::decode).orElse(Json.object());
  }
}
