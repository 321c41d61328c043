package io.sluice.api.channel;

import io.sluice.api.mapping.Inline;
import io.sluice.protocol.value.Amount;

/**
 * A channel in which the amount can now be received.
 *
 * @param fee what the hub was paid for it
 */
public record CapacityReceipt(@Inline ChannelInfo channel, Amount fee) {}
