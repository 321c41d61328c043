package io.sluice.api.channel;

import io.sluice.api.ApiMethod;
import io.sluice.api.Request;
import io.sluice.protocol.value.ChannelId;

@ApiMethod(name = "chan_dispute", summary = "Closes a channel alone. The node carries it through.")
public record DisputeChannel(ChannelId channelAddress) implements Request<ChannelInfo> {}
