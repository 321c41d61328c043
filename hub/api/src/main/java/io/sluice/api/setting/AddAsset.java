package io.sluice.api.setting;

import io.sluice.api.ApiMethod;
import io.sluice.api.Request;
import io.sluice.api.mapping.Range;
import io.sluice.api.node.AssetInfo;
import io.sluice.hub.records.Records;
import io.sluice.protocol.value.Address;
import org.jspecify.annotations.Nullable;

@ApiMethod(
    name = "asset_add",
    summary =
        "Starts to carry an ERC-20 token. Its decimals, and by default its symbol, come from the chain.",
    harmlessTwice = true)
public record AddAsset(
    @Range(min = 1) @Nullable Long chainId, Address assetId, @Nullable String symbol)
    implements Request<AssetInfo> {
  public AddAsset(Address assetId) {
    this(null, assetId, null);
  }

  public AddAsset withChainId(@Nullable Long chainId) {
    return Records.with(this, "chainId", chainId);
  }

  public AddAsset withSymbol(@Nullable String symbol) {
    return Records.with(this, "symbol", symbol);
  }
}
