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

/**
 * Calls {@code refusals_get}.
 *
 * @param channelAddress the payer's channel, or the one to the next node
 */
@ApiMethod(
    name = "refusals_get",
    summary = "Shows the forwards and quotes that a hub refused, the costliest first.",
    scopes = Scope.READ,
    harmlessTwice = true)
public record GetRefusals(
    @Nullable Instant from,
    @Nullable Instant until,
    @Nullable ChannelId channelAddress,
    @Range(min = 1) @Nullable Long chainId,
    @Nullable Address assetId,
    @Range(min = 1, max = Request.MAX_PAGE) @Nullable Integer limit)
    implements Request<List<RefusalSum>> {
  public GetRefusals() {
    this(null, null, null, null, null, null);
  }

  public GetRefusals withFrom(@Nullable Instant from) {
    return Records.with(this, "from", from);
  }

  public GetRefusals withUntil(@Nullable Instant until) {
    return Records.with(this, "until", until);
  }

  public GetRefusals withChannelAddress(@Nullable ChannelId channelAddress) {
    return Records.with(this, "channelAddress", channelAddress);
  }

  public GetRefusals withChainId(@Nullable Long chainId) {
    return Records.with(this, "chainId", chainId);
  }

  public GetRefusals withAssetId(@Nullable Address assetId) {
    return Records.with(this, "assetId", assetId);
  }

  public GetRefusals withLimit(@Nullable Integer limit) {
    return Records.with(this, "limit", limit);
  }
}
