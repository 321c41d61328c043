package io.sluice.api.channel;

import io.sluice.api.mapping.Inline;
import io.sluice.protocol.value.TransferId;

/** A transfer that was collected or cancelled, and its channel. */
public record ResolvedTransfer(@Inline ChannelInfo channel, TransferId transferId) {}
