package io.sluice.api.wallet;

import io.sluice.api.ApiMethod;
import io.sluice.api.MovesFunds;
import io.sluice.api.mapping.Positive;
import io.sluice.api.mapping.Range;
import io.sluice.hub.records.Records;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.PaymentId;
import org.jspecify.annotations.Nullable;

@ApiMethod(
    name = "wallet_send",
    summary = "Sends the node's own funds, and answers once that is confirmed.")
public record SendFromWallet(
    @Range(min = 1) @Nullable Long chainId,
    @Nullable PaymentId paymentId,
    Address assetId,
    Address recipient,
    @Positive Amount amount)
    implements MovesFunds<MinedTransaction> {
  public SendFromWallet(Address assetId, Address recipient, Amount amount) {
    this(null, null, assetId, recipient, amount);
  }

  public SendFromWallet withChainId(@Nullable Long chainId) {
    return Records.with(this, "chainId", chainId);
  }

  @Override
  public SendFromWallet withPaymentId(@Nullable PaymentId paymentId) {
    return Records.with(this, "paymentId", paymentId);
  }
}
