package io.sluice.hub.x402;

import org.jspecify.annotations.Nullable;

/**
 * The {@value X402#RESPONSE} header: a receipt, or why the proof bought nothing.
 *
 * @param transaction the invoice's hash; empty after a failure
 * @param amount only with success
 * @param errorReason only without
 */
public record SettleResponse(
    boolean success,
    @Nullable String transaction,
    @Nullable String network,
    @Nullable String amount,
    @Nullable String errorReason) {
  public static SettleResponse failure(String network, String reason) {
    return new SettleResponse(false, "", network, null, reason);
  }

  /** Whether the seller says that the proof can be used again. */
  public boolean isProofStillGood() {
    return X402.UPSTREAM_FAILED.equals(errorReason) || X402.NODE_UNAVAILABLE.equals(errorReason);
  }
}
