package io.sluice.api.channel;

import io.sluice.api.ApiMethod;
import io.sluice.api.MovesFunds;
import io.sluice.api.wallet.MinedTransaction;
import io.sluice.hub.records.Records;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.PaymentId;
import org.jspecify.annotations.Nullable;

/**
 * Calls {@code chan_refundDepositAddress}.
 *
 * @param assetId any token, or the coin; by default the address's own token
 * @param channelAddress with {@code fee}, helps to find an address that the node has forgotten
 * @param recoveryCode the address's, if the node does not know its channel either
 */
@ApiMethod(
    name = "chan_refundDepositAddress",
    summary =
        "Moves what lies at a deposit address to the payout address, with the node's own gas.")
public record RefundDepositAddress(
    Address address,
    @Nullable Address assetId,
    @Nullable ChannelId channelAddress,
    @Nullable Amount fee,
    @Nullable String recoveryCode,
    @Nullable PaymentId paymentId)
    implements MovesFunds<MinedTransaction> {

  public RefundDepositAddress(Address address) {
    this(address, null, null, null, null, null);
  }

  public RefundDepositAddress withAssetId(@Nullable Address assetId) {
    return Records.with(this, "assetId", assetId);
  }

  public RefundDepositAddress withChannelAddress(@Nullable ChannelId channelAddress) {
    return Records.with(this, "channelAddress", channelAddress);
  }

  public RefundDepositAddress withFee(@Nullable Amount fee) {
    return Records.with(this, "fee", fee);
  }

  public RefundDepositAddress withRecoveryCode(@Nullable String recoveryCode) {
    return Records.with(this, "recoveryCode", recoveryCode);
  }

  @Override
  public RefundDepositAddress withPaymentId(@Nullable PaymentId paymentId) {
    return Records.with(this, "paymentId", paymentId);
  }
}
