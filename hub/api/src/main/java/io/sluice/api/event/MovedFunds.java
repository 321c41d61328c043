package io.sluice.api.event;

import io.sluice.api.mapping.Inline;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;

/** Funds that a party moves into a channel on chain, or out of it. */
public record MovedFunds(
    @Inline ChannelRef channel, Address party, Address assetId, Amount amount) {}
