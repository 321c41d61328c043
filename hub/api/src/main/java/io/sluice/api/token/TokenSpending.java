package io.sluice.api.token;

import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;

/** A token's budget in one asset, and how much of it is gone. */
public record TokenSpending(long chainId, Address assetId, Amount amount, Amount spent) {}
