package io.sluice.api.channel;

import io.sluice.api.ApiMethod;
import io.sluice.api.MovesFunds;
import io.sluice.api.mapping.Positive;
import io.sluice.hub.records.Records;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.PaymentId;
import org.jspecify.annotations.Nullable;

/**
 * Calls {@code chan_withdraw}.
 *
 * @param fee what the other party gets for submitting it
 */
@ApiMethod(
    name = "chan_withdraw",
    summary = "Takes funds out of a channel, which stays open.",
    ignores = "meta")
public record WithdrawFromChannel(
    ChannelId channelAddress,
    Address assetId,
    @Positive Amount amount,
    @Nullable Amount fee,
    Address recipient,
    @Nullable PaymentId paymentId)
    implements MovesFunds<WithdrawalReceipt> {
  public WithdrawFromChannel(
      ChannelId channelAddress, Address assetId, Amount amount, Address recipient) {
    this(channelAddress, assetId, amount, null, recipient, null);
  }

  public WithdrawFromChannel withFee(@Nullable Amount fee) {
    return Records.with(this, "fee", fee);
  }

  @Override
  public WithdrawFromChannel withPaymentId(@Nullable PaymentId paymentId) {
    return Records.with(this, "paymentId", paymentId);
  }
}
