package io.sluice.api.channel;

import io.sluice.api.mapping.Inline;
import io.sluice.protocol.value.TransferId;

/** A transfer that is co-signed, and its channel. */
public record CreatedTransfer(
    @Inline ChannelInfo channel, TransferId transferId, String routingId) {}
