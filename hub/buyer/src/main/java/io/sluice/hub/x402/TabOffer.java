package io.sluice.hub.x402;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The entry of the scheme {@value #SCHEME} in a 402, which docs/reference/tabs.md specifies.
 *
 * @param amount the route's price
 */
public record TabOffer(
    String scheme,
    String network,
    Amount amount,
    Address asset,
    Address payTo,
    @Nullable Duration maxTimeoutSeconds,
    Extra extra) {
  public static final String SCHEME = "sluice-tab";

  /** The header that holds a buyer's message about its tab. */
  public static final String MESSAGE = "Sluice-Tab-Message";

  /**
   * What the scheme adds to x402.
   *
   * @param maxTab the most that the seller lets a tab hold
   * @param brief whether it reads only the scheme of what a request has accepted
   */
  public record Extra(
      @Nullable String paymentFlow,
      Amount maxTab,
      Duration idleSeconds,
      @Nullable Boolean metered,
      @Nullable Boolean brief) {}

  /** Reads an entry of {@code accepts}. Empty if it is of another scheme, or malformed. */
  public static Optional<TabOffer> in(ObjectNode entry) {
    return entry.path("scheme").asText().equals(SCHEME)
        ? X402.read(entry, TabOffer.class).filter(offer -> !offer.amount().isZero())
        : Optional.empty();
  }

  /** What each request repeats of this entry, as JSON. */
  public String asAccepted(ObjectNode entry) {
    return Boolean.TRUE.equals(extra.brief())
        ? "{\"scheme\":\"" + SCHEME + "\"}"
        : entry.toString();
  }

  public boolean isMetered() {
    return Boolean.TRUE.equals(extra.metered());
  }

  /** Whether one tab pays for both. */
  public boolean hasSellerOf(TabOffer other) {
    return network.equals(other.network) && asset.equals(other.asset) && payTo.equals(other.payTo);
  }
}
