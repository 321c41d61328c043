package io.sluice.api.event;

import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.ChannelId;

/** The channel that an event is about. */
public record ChannelRef(ChannelId channelAddress, long chainId, Address counterparty) {}
