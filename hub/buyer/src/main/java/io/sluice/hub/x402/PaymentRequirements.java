package io.sluice.hub.x402;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes32;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One way to pay, in our scheme. The price, asset and payee are the seller's claims, and stay text:
 * a buyer only compares them with the invoice.
 *
 * @param maxTimeoutSeconds how long the invoice can be paid
 */
public record PaymentRequirements(
    String scheme,
    String network,
    String amount,
    String asset,
    String payTo,
    @Nullable Duration maxTimeoutSeconds,
    Extra extra) {
  /** What our scheme adds to x402. */
  public record Extra(@Nullable String paymentFlow, String invoice, Bytes32 ticket) {}

  /** Reads an entry of {@code accepts}. Empty if it is of another scheme, or malformed. */
  public static Optional<PaymentRequirements> in(ObjectNode entry) {
    return entry.path("scheme").asText().equals(X402.SCHEME)
        ? X402.read(entry, PaymentRequirements.class)
        : Optional.empty();
  }

  public boolean isIn(long chainId, Address token) {
    return network.equals(X402.network(chainId)) && asset.equalsIgnoreCase(token.toString());
  }
}
