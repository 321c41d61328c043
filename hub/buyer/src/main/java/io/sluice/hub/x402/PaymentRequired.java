package io.sluice.hub.x402;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.hub.json.Mappings;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The {@value X402#REQUIRED} header, and the body of a 402. Its parts stay JSON, since they may be
 * of other schemes, and since a buyer sends them back as they came.
 *
 * @param accepts the ways to pay, which {@link PaymentRequirements#in} reads
 */
public record PaymentRequired(
    int x402Version,
    @Nullable String error,
    @Nullable ObjectNode resource,
    List<ObjectNode> accepts) {
  /** What is for sale. */
  public record Resource(String url, @Nullable String description) {}

  public PaymentRequired {
    X402.requireVersion(x402Version);
  }

  public static PaymentRequired of(String error, Resource resource, List<ObjectNode> accepts) {
    return new PaymentRequired(
        X402.VERSION, error, (ObjectNode) Mappings.toJson(resource), accepts);
  }
}
