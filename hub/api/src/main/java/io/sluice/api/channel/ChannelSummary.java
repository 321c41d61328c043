package io.sluice.api.channel;

import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.ChannelId;
import java.time.Instant;

/** What a node knows of a channel without loading it. */
public record ChannelSummary(
    ChannelId channelAddress,
    long chainId,
    Address counterparty,
    ChannelInfo.Status status,
    boolean hasLocks,
    Instant openedAt) {}
