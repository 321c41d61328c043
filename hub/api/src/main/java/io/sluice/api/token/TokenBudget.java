package io.sluice.api.token;

import io.sluice.api.mapping.Positive;
import io.sluice.api.mapping.Range;
import io.sluice.hub.records.Records;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import org.jspecify.annotations.Nullable;

/** All that a new token may ever pay in one asset, fees included. */
public record TokenBudget(
    Address assetId, @Positive Amount amount, @Range(min = 1) @Nullable Long chainId) {
  public TokenBudget(Address assetId, Amount amount) {
    this(assetId, amount, null);
  }

  public TokenBudget withChainId(@Nullable Long chainId) {
    return Records.with(this, "chainId", chainId);
  }
}
