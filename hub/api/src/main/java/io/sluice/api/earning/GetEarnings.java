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
    name = "earnings_get",
    summary = "Shows a hub's forwards and fees, by channel, asset and period.",
    scopes = Scope.READ,
    harmlessTwice = true)
public record GetEarnings(
    @Nullable EarningPeriod period,
    @Nullable Instant from,
    @Nullable Instant until,
    @Nullable ChannelId channelAddress,
    @Range(min = 1) @Nullable Long chainId,
    @Nullable Address assetId)
    implements Request<List<ForwardSum>> {
  public GetEarnings() {
    this(null, null, null, null, null, null);
  }

  public GetEarnings withPeriod(@Nullable EarningPeriod period) {
    return Records.with(this, "period", period);
  }

  public GetEarnings withFrom(@Nullable Instant from) {
    return Records.with(this, "from", from);
  }

  public GetEarnings withUntil(@Nullable Instant until) {
    return Records.with(this, "until", until);
  }

  public GetEarnings withChannelAddress(@Nullable ChannelId channelAddress) {
    return Records.with(this, "channelAddress", channelAddress);
  }

  public GetEarnings withChainId(@Nullable Long chainId) {
    return Records.with(this, "chainId", chainId);
  }

  public GetEarnings withAssetId(@Nullable Address assetId) {
    return Records.with(this, "assetId", assetId);
  }
}
