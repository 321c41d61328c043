package io.sluice.api.channel;

import io.sluice.api.ApiMethod;
import io.sluice.api.Request;
import io.sluice.api.Scope;
import io.sluice.api.mapping.Range;
import io.sluice.hub.records.Records;
import io.sluice.protocol.value.ChannelId;
import org.jspecify.annotations.Nullable;

/**
 * Calls {@code chan_list}.
 *
 * @param prefix the first digits of the channel's id, or of its counterparty
 */
@ApiMethod(
    name = "chan_list",
    summary = "Finds channels without loading them, oldest first.",
    scopes = Scope.READ,
    harmlessTwice = true)
public record ListChannels(
    @Range(min = 1, max = 10_000) @Nullable Integer limit,
    @Nullable ChannelId after,
    @Nullable String prefix,
    ChannelInfo.@Nullable Status status,
    @Range(min = 1) @Nullable Long chainId)
    implements Request<ChannelList> {
  public ListChannels() {
    this(null, null, null, null, null);
  }

  public ListChannels withLimit(@Nullable Integer limit) {
    return Records.with(this, "limit", limit);
  }

  public ListChannels withAfter(@Nullable ChannelId after) {
    return Records.with(this, "after", after);
  }

  public ListChannels withPrefix(@Nullable String prefix) {
    return Records.with(this, "prefix", prefix);
  }

  public ListChannels withStatus(ChannelInfo.@Nullable Status status) {
    return Records.with(this, "status", status);
  }

  public ListChannels withChainId(@Nullable Long chainId) {
    return Records.with(this, "chainId", chainId);
  }
}
