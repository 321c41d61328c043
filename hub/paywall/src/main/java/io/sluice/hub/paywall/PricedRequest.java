package io.sluice.hub.paywall;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.hub.x402.X402;
import io.sluice.protocol.value.Amount;
import org.eclipse.jetty.http.HttpFields;

/**
 * A request for something that has a price.
 *
 * @param target its path as it was priced, and its query
 * @param sentTarget the same as they stand in its request line
 * @param headers as the buyer sent them
 * @param payment its {@value X402#SIGNATURE} header, decoded; a missing node if it has none
 */
record PricedRequest(
    String method,
    String target,
    String sentTarget,
    PriceList.Route route,
    HttpFields headers,
    JsonNode payment) {
  /** On a metered route, the most that it can cost. That holds for a stream too. */
  Amount price() {
    return route.price();
  }

  /** The scheme that its payment names, or else empty. */
  String schemeName() {
    return payment.path("accepted").path("scheme").asText("");
  }
}
