package io.sluice.api.channel;

import io.sluice.api.ApiMethod;
import io.sluice.api.Request;
import io.sluice.hub.records.Records;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.ChannelId;
import org.jspecify.annotations.Nullable;

/**
 * Calls {@code chan_close}.
 *
 * @param fee the most that the hub gets for submitting it
 * @param assetId the asset of the fee
 */
@ApiMethod(
    name = "chan_close",
    summary = "Closes a channel with its other party. The node carries it through.")
public record CloseChannel(
    ChannelId channelAddress, @Nullable Amount fee, @Nullable Address assetId)
    implements Request<ChannelInfo> {

  public CloseChannel(ChannelId channelAddress) {
    this(channelAddress, null, null);
  }

  public CloseChannel withFee(@Nullable Amount fee) {
    return Records.with(this, "fee", fee);
  }

  public CloseChannel withAssetId(@Nullable Address assetId) {
    return Records.with(this, "assetId", assetId);
  }
}
