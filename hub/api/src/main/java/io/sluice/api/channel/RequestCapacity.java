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
 * Calls {@code chan_requestCapacity}.
 *
 * @param amount what one payment is to be able to bring
 * @param maxFee by default a hundredth of the amount
 */
@ApiMethod(name = "chan_requestCapacity", summary = "Asks the hub to make an amount receivable.")
public record RequestCapacity(
    ChannelId channelAddress,
    Address assetId,
    @Positive Amount amount,
    @Nullable Amount maxFee,
    @Nullable PaymentId paymentId)
    implements MovesFunds<CapacityReceipt> {
  public RequestCapacity(ChannelId channelAddress, Address assetId, Amount amount) {
    this(channelAddress, assetId, amount, null, null);
  }

  public RequestCapacity withMaxFee(@Nullable Amount maxFee) {
    return Records.with(this, "maxFee", maxFee);
  }

  @Override
  public RequestCapacity withPaymentId(@Nullable PaymentId paymentId) {
    return Records.with(this, "paymentId", paymentId);
  }
}
