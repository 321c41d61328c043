package io.sluice.api.channel;

import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.ChannelId;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * What a node knows of a channel without loading it.
 *
 * @param activeAt when funds last arrived in it or moved between its parties; none if it holds none
 */
public record ChannelSummary(
    ChannelId channelAddress,
    long chainId,
    Address counterparty,
    ChannelInfo.Status status,
    boolean hasLocks,
    Instant openedAt,
    @Nullable Instant activeAt) {}
