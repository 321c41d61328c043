package io.sluice.api.channel;

import io.sluice.api.ApiMethod;
import io.sluice.api.Request;
import io.sluice.api.Scope;
import io.sluice.hub.records.Records;
import io.sluice.protocol.value.ChannelId;
import org.jspecify.annotations.Nullable;

@ApiMethod(
    name = "chan_getTransferStateByRoutingId",
    summary = "Shows a transfer, open or ended.",
    scopes = Scope.READ,
    harmlessTwice = true)
public record FindTransfer(String routingId, @Nullable ChannelId channelAddress)
    implements Request<TransferInfo> {
  public FindTransfer(String routingId) {
    this(routingId, null);
  }

  public FindTransfer withChannelAddress(@Nullable ChannelId channelAddress) {
    return Records.with(this, "channelAddress", channelAddress);
  }
}
