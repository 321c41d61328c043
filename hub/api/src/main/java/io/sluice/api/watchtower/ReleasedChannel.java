package io.sluice.api.watchtower;

import io.sluice.protocol.value.ChannelId;

/** A channel that was taken back from its watchtower. */
public record ReleasedChannel(ChannelId channelAddress) {}
