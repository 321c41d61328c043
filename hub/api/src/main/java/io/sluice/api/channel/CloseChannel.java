package io.sluice.api.channel;

import io.sluice.api.ApiMethod;
import io.sluice.api.Request;
import io.sluice.protocol.value.ChannelId;

@ApiMethod(
    name = "chan_close",
    summary = "Closes a channel with its other party. The node carries it through.")
public record CloseChannel(ChannelId channelAddress) implements Request<ChannelInfo> {}
