package io.sluice.api.watchtower;

import io.sluice.api.ApiMethod;
import io.sluice.api.Request;
import io.sluice.protocol.value.ChannelId;

@ApiMethod(name = "watchtower_release", summary = "Takes a channel back from its watchtower.")
public record ReleaseChannel(ChannelId channelAddress) implements Request<ReleasedChannel> {}
