package io.sluice.api.channel;

import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;

/** What a hub takes to send one transaction. */
public record HubFee(Address assetId, Amount fee) {}
