package io.sluice.api.setting;

import io.sluice.api.ApiMethod;
import io.sluice.api.Request;
import io.sluice.api.mapping.Range;
import io.sluice.api.node.AssetInfo;
import io.sluice.hub.records.Records;
import io.sluice.protocol.value.Address;
import org.jspecify.annotations.Nullable;

@ApiMethod(name = "asset_remove", summary = "Stops carrying an added token that no channel holds.")
public record RemoveAsset(@Range(min = 1) @Nullable Long chainId, Address assetId)
    implements Request<AssetInfo> {
  public RemoveAsset(Address assetId) {
    this(null, assetId);
  }

  public RemoveAsset withChainId(@Nullable Long chainId) {
    return Records.with(this, "chainId", chainId);
  }
}
