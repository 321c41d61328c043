package io.sluice.api.channel;

import io.sluice.api.ApiMethod;
import io.sluice.api.Request;
import io.sluice.api.Scope;
import io.sluice.protocol.value.ChannelId;

@ApiMethod(
    name = "chan_getChannelState",
    summary = "Shows a channel.",
    scopes = Scope.READ,
    harmlessTwice = true)
public record GetChannel(ChannelId channelAddress) implements Request<ChannelInfo> {}
