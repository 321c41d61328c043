package io.sluice.hub.paywall;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.concurrent.CompletableFuture;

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

  /** Called once no request is under way any more. */
  @Override
  void close();
}
