package io.sluice.api.setting;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.api.ApiMethod;
import io.sluice.api.Request;
import io.sluice.api.mapping.AtMost;
import io.sluice.api.mapping.Range;
import io.sluice.hub.records.Records;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.ChannelId;
import java.util.List;
import org.jspecify.annotations.Nullable;

@ApiMethod(
    name = "settings_set",
    summary = "Changes run-time settings, all or none. Null unsets one.",
    harmlessTwice = true)
public record ChangeSettings(
    @Range(min = 1) @Nullable Long chainId,
    @Nullable Address assetId,
    @AtMost(10_000) @Nullable List<ChannelId> channelAddresses,
    ObjectNode values)
    implements Request<SettingValues> {
  public ChangeSettings {
    values = values.deepCopy();
  }

  public ChangeSettings(ObjectNode values) {
    this(null, null, null, values);
  }

  public ChangeSettings withChainId(@Nullable Long chainId) {
    return Records.with(this, "chainId", chainId);
  }

  public ChangeSettings withAssetId(@Nullable Address assetId) {
    return Records.with(this, "assetId", assetId);
  }

  public ChangeSettings withChannelAddresses(@Nullable List<ChannelId> channelAddresses) {
    return Records.with(this, "channelAddresses", channelAddresses);
  }
}
