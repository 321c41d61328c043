package io.sluice.api.watchtower;

import io.sluice.api.ApiMethod;
import io.sluice.api.Request;
import io.sluice.api.mapping.Described;
import io.sluice.protocol.value.ChannelId;

@ApiMethod(
    name = "watchtower_guard",
    summary = "Hands a channel to a watchtower. The first also gets all others.")
public record GuardChannel(
    ChannelId channelAddress, @Described("0xADDRESS@host:port") String watchtower)
    implements Request<GuardedChannel> {}
