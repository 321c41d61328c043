package io.sluice.api.wallet;

import io.sluice.api.ApiMethod;
import io.sluice.api.MovesFunds;
import io.sluice.api.mapping.Range;
import io.sluice.hub.records.Records;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.PaymentId;
import org.jspecify.annotations.Nullable;

@ApiMethod(
    name = "wallet_claim",
    summary = "Collects a payout that its recipient or token refused.")
public record ClaimCredit(
    @Range(min = 1) @Nullable Long chainId,
    @Nullable PaymentId paymentId,
    Address assetId,
    @Nullable Address owner,
    @Nullable Address recipient)
    implements MovesFunds<MinedTransaction> {
  public ClaimCredit(Address assetId) {
    this(null, null, assetId, null, null);
  }

  public ClaimCredit withChainId(@Nullable Long chainId) {
    return Records.with(this, "chainId", chainId);
  }

  @Override
  public ClaimCredit withPaymentId(@Nullable PaymentId paymentId) {
    return Records.with(this, "paymentId", paymentId);
  }

  public ClaimCredit withOwner(@Nullable Address owner) {
    return Records.with(this, "owner", owner);
  }

  public ClaimCredit withRecipient(@Nullable Address recipient) {
    return Records.with(this, "recipient", recipient);
  }
}
