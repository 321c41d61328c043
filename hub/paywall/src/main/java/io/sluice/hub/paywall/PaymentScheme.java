package io.sluice.hub.paywall;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.concurrent.CompletableFuture;
import org.eclipse.jetty.http.HttpFields;

/** A way to pay for requests: the seller's side of one x402 scheme. No method may block. */
interface PaymentScheme extends AutoCloseable {
  /** Whether the request shows a payment of this scheme, good or not. */
  boolean isShownIn(PricedRequest request);

  /**
   * Its entry in the {@code accepts} of a 402. On a metered route that has {@code extra.metered}.
   */
  CompletableFuture<ObjectNode> offer(PricedRequest request);

  /**
   * Sets funds aside for a request, up to its price. Fails with a {@link PaymentRefusal}; any other
   * failure means that the node cannot be reached. If the future is complete already, the request
   * goes on in the same thread.
   */
  CompletableFuture<Reservation> reserve(PricedRequest request);

  /** Whether a request is a message for the scheme itself, whatever its route's price. */
  default boolean isMessage(HttpFields headers) {
    return false;
  }

  /**
   * The body of the answer to such a message, which has status 200. Fails as {@link #reserve} does.
   */
  default CompletableFuture<JsonNode> answerMessage(HttpFields headers) {
    throw new UnsupportedOperationException();
  }

  /** Called once no request is under way any more. */
  @Override
  void close();
}
