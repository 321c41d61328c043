package io.sluice.api.payment;

import io.sluice.api.ApiMethod;
import io.sluice.api.MovesFunds;
import io.sluice.api.mapping.Positive;
import io.sluice.hub.records.Records;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.PaymentId;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Calls {@code chan_rebalance}.
 *
 * @param amount what arrives in the second channel; the fee comes on top
 * @param waitSeconds how long to wait for the outcome, before the answer is a pending payment
 */
@ApiMethod(
    name = "chan_rebalance",
    summary = "Moves the node's own funds from one of its channels into another, off chain.")
public record RebalanceChannels(
    ChannelId fromChannelAddress,
    ChannelId toChannelAddress,
    Address assetId,
    @Positive Amount amount,
    @Nullable Amount maxFee,
    @Nullable PaymentId paymentId,
    @Nullable Duration waitSeconds)
    implements MovesFunds<PaymentInfo> {
  public RebalanceChannels(
      ChannelId fromChannelAddress, ChannelId toChannelAddress, Address assetId, Amount amount) {
    this(fromChannelAddress, toChannelAddress, assetId, amount, null, null, null);
  }

  public RebalanceChannels withMaxFee(@Nullable Amount maxFee) {
    return Records.with(this, "maxFee", maxFee);
  }

  @Override
  public RebalanceChannels withPaymentId(@Nullable PaymentId paymentId) {
    return Records.with(this, "paymentId", paymentId);
  }

  public RebalanceChannels withWaitSeconds(@Nullable Duration waitSeconds) {
    return Records.with(this, "waitSeconds", waitSeconds);
  }
}
