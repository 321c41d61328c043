package io.sluice.api.channel;

import io.sluice.api.ApiMethod;
import io.sluice.api.Request;
import io.sluice.api.Scope;
import io.sluice.api.mapping.Range;
import io.sluice.hub.records.Records;
import io.sluice.protocol.value.ChannelId;
import java.util.List;
import org.jspecify.annotations.Nullable;

@ApiMethod(
    name = "chan_getChannelStates",
    summary = "Shows a page of channels, oldest first.",
    scopes = Scope.READ,
    harmlessTwice = true)
public record GetChannels(
    @Range(min = 1, max = Request.MAX_PAGE) @Nullable Integer limit, @Nullable ChannelId after)
    implements Request<List<ChannelInfo>> {
  public GetChannels() {
    this(null, null);
  }

  public GetChannels withLimit(@Nullable Integer limit) {
    return Records.with(this, "limit", limit);
  }

  public GetChannels withAfter(@Nullable ChannelId after) {
    return Records.with(this, "after", after);
  }
}
