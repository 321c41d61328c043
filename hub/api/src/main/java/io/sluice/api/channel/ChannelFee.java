package io.sluice.api.channel;

import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;

/**
 * What a hub charges now for forwarding one asset out of a channel.
 *
 * @param feePpm with the surcharge for the channel's imbalance
 * @param baseFeePpm without it
 */
public record ChannelFee(Address assetId, Amount feeFlat, long feePpm, long baseFeePpm) {}
