package io.sluice.api.channel;

import io.sluice.api.ApiMethod;
import io.sluice.api.Request;
import io.sluice.hub.records.Records;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.ChannelId;
import org.jspecify.annotations.Nullable;

/**
 * Calls {@code chan_getDepositAddress}.
 *
 * @param fee what the hub gets for each deposit; by default what it asks
 */
@ApiMethod(
    name = "chan_getDepositAddress",
    summary = "Gives an address whose tokens the hub deposits for this node.",
    harmlessTwice = true)
public record GetDepositAddress(ChannelId channelAddress, Address assetId, @Nullable Amount fee)
    implements Request<DepositAddressInfo> {

  public GetDepositAddress(ChannelId channelAddress, Address assetId) {
    this(channelAddress, assetId, null);
  }

  public GetDepositAddress withFee(@Nullable Amount fee) {
    return Records.with(this, "fee", fee);
  }
}
