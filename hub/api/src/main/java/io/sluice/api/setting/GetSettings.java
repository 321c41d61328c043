package io.sluice.api.setting;

import io.sluice.api.ApiMethod;
import io.sluice.api.Request;
import io.sluice.api.Scope;
import io.sluice.api.mapping.AtMost;
import io.sluice.api.mapping.Range;
import io.sluice.hub.records.Records;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.ChannelId;
import java.util.List;
import org.jspecify.annotations.Nullable;

@ApiMethod(
    name = "settings_get",
    summary = "Shows the run-time settings of a scope, and where each comes from.",
    scopes = Scope.READ,
    harmlessTwice = true)
public record GetSettings(
    @Range(min = 1) @Nullable Long chainId,
    @Nullable Address assetId,
    @AtMost(10_000) @Nullable List<ChannelId> channelAddresses)
    implements Request<SettingValues> {
  public GetSettings() {
    this(null, null, null);
  }

  public GetSettings withChainId(@Nullable Long chainId) {
    return Records.with(this, "chainId", chainId);
  }

  public GetSettings withAssetId(@Nullable Address assetId) {
    return Records.with(this, "assetId", assetId);
  }

  public GetSettings withChannelAddresses(@Nullable List<ChannelId> channelAddresses) {
    return Records.with(this, "channelAddresses", channelAddresses);
  }
}
