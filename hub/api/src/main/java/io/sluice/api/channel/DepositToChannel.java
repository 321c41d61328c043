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
 * Calls {@code chan_deposit}.
 *
 * @param amount none to wait for the deposits of others
 * @param fee the most that the hub gets, on top of the amount, for submitting it
 */
@ApiMethod(
    name = "chan_deposit",
    summary = "Funds a channel from the node's wallet, or waits for what others sent.",
    ignores = "meta")
public record DepositToChannel(
    ChannelId channelAddress,
    Address assetId,
    @Positive @Nullable Amount amount,
    @Nullable PaymentId paymentId,
    @Nullable Amount fee)
    implements MovesFunds<ChannelInfo> {
  public DepositToChannel(ChannelId channelAddress, Address assetId) {
    this(channelAddress, assetId, null, null, null);
  }

  public DepositToChannel withFee(@Nullable Amount fee) {
    return Records.with(this, "fee", fee);
  }

  public DepositToChannel withAmount(@Nullable Amount amount) {
    return Records.with(this, "amount", amount);
  }

  @Override
  public DepositToChannel withPaymentId(@Nullable PaymentId paymentId) {
    return Records.with(this, "paymentId", paymentId);
  }
}
