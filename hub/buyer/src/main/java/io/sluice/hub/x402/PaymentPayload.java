package io.sluice.hub.x402;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The {@value X402#SIGNATURE} header.
 *
 * @param resource as it came in the 402
 * @param accepted the entry of the 402's {@code accepts} that was paid, as it came
 */
public record PaymentPayload(
    int x402Version, @Nullable ObjectNode resource, ObjectNode accepted, PaymentProof payload) {
  /** The part that a seller reads. It has no reason to believe the rest. */
  public record ProofOnly(int x402Version, PaymentProof payload) {
    public ProofOnly {
      X402.requireVersion(x402Version);
    }
  }

  /** Empty if the decoded header is malformed. */
  public static Optional<PaymentProof> proofIn(JsonNode payment) {
    return X402.read(payment, ProofOnly.class).map(ProofOnly::payload);
  }
}
