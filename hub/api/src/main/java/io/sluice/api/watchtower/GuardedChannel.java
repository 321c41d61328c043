package io.sluice.api.watchtower;

import io.sluice.api.FailureInfo;
import io.sluice.api.mapping.SchemaName;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.ChannelId;
import org.jspecify.annotations.Nullable;

/** A channel, and its watchtower. */
@SchemaName("Guard")
public record GuardedChannel(
    ChannelId channelAddress,
    Address watchtower,
    boolean upToDate,
    @Nullable FailureInfo failure) {}
