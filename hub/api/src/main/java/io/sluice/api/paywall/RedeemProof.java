package io.sluice.api.paywall;

import io.sluice.api.ApiMethod;
import io.sluice.api.Request;
import io.sluice.api.Scope;
import io.sluice.api.mapping.Positive;
import io.sluice.api.mapping.Range;
import io.sluice.hub.records.Records;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.PaymentId;
import io.sluice.protocol.value.Secret;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Calls {@code paywall_redeem}.
 *
 * @param requestId the paywall's name for the request, so that a repeat counts once
 */
@ApiMethod(
    name = "paywall_redeem",
    summary = "Spends a proof of payment on one request, or lends it.",
    scopes = Scope.INVOICE,
    harmlessTwice = true)
public record RedeemProof(
    String resource,
    @Positive Amount amount,
    Address assetId,
    @Range(min = 1) @Nullable Long chainId,
    Secret preImage,
    Bytes32 ticket,
    PaymentId requestId,
    @Range(min = 1) @Nullable Duration lendSeconds)
    implements Request<ProofUse> {
  public RedeemProof(
      String resource,
      Amount amount,
      Address assetId,
      Secret preImage,
      Bytes32 ticket,
      PaymentId requestId) {
    this(resource, amount, assetId, null, preImage, ticket, requestId, null);
  }

  public RedeemProof withChainId(@Nullable Long chainId) {
    return Records.with(this, "chainId", chainId);
  }

  public RedeemProof withLendSeconds(@Nullable Duration lendSeconds) {
    return Records.with(this, "lendSeconds", lendSeconds);
  }
}
