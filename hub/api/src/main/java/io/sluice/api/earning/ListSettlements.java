package io.sluice.api.earning;

import io.sluice.api.ApiMethod;
import io.sluice.api.Request;
import io.sluice.api.Scope;
import io.sluice.api.mapping.Range;
import io.sluice.hub.records.Records;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.ChannelId;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

@ApiMethod(
    name = "settlement_list",
    summary = "Lists withdrawals and channels' payouts, newest first.",
    scopes = Scope.READ,
    harmlessTwice = true)
public record ListSettlements(
    SettlementInfo.@Nullable Type type,
    @Nullable Address hub,
    @Nullable Address assetId,
    @Nullable ChannelId channelAddress,
    @Nullable Instant from,
    @Nullable Instant until,
    @Range(min = 1) @Nullable Long chainId,
    @Range(min = 1) @Nullable Long after,
    @Range(min = 1, max = Request.MAX_PAGE) @Nullable Integer limit)
    implements Request<List<SettlementInfo>> {
  public ListSettlements() {
    this(null, null, null, null, null, null, null, null, null);
  }

  public ListSettlements withType(SettlementInfo.@Nullable Type type) {
    return Records.with(this, "type", type);
  }

  public ListSettlements withHub(@Nullable Address hub) {
    return Records.with(this, "hub", hub);
  }

  public ListSettlements withAssetId(@Nullable Address assetId) {
    return Records.with(this, "assetId", assetId);
  }

  public ListSettlements withChannelAddress(@Nullable ChannelId channelAddress) {
    return Records.with(this, "channelAddress", channelAddress);
  }

  public ListSettlements withFrom(@Nullable Instant from) {
    return Records.with(this, "from", from);
  }

  public ListSettlements withUntil(@Nullable Instant until) {
    return Records.with(this, "until", until);
  }

  public ListSettlements withChainId(@Nullable Long chainId) {
    return Records.with(this, "chainId", chainId);
  }

  public ListSettlements withAfter(@Nullable Long after) {
    return Records.with(this, "after", after);
  }

  public ListSettlements withLimit(@Nullable Integer limit) {
    return Records.with(this, "limit", limit);
  }
}
