package io.sluice.api.watchtower;

import io.sluice.api.mapping.Digits;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.ChannelId;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * A channel that this node guards for a client.
 *
 * @param counterparty the client's
 * @param disputeDeadline none unless the channel has been disputed
 */
public record WatchedChannel(
    Address client,
    ChannelId channelAddress,
    long chainId,
    Address counterparty,
    @Digits @Nullable Instant disputeDeadline) {}
