package io.sluice.api.watchtower;

import io.sluice.api.ApiMethod;
import io.sluice.api.Request;
import io.sluice.api.Scope;
import io.sluice.api.mapping.Range;
import io.sluice.hub.records.Records;
import io.sluice.protocol.value.ChannelId;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Calls {@code watchtower_listWatched}.
 *
 * @param limit of channels; one that is guarded for both its parties has two rows
 */
@ApiMethod(
    name = "watchtower_listWatched",
    summary = "Lists the channels that this node guards for others, by their ids.",
    scopes = Scope.READ,
    harmlessTwice = true)
public record ListWatchedChannels(
    @Range(min = 1, max = Request.MAX_PAGE) @Nullable Integer limit, @Nullable ChannelId after)
    implements Request<List<WatchedChannel>> {
  public ListWatchedChannels() {
    this(null, null);
  }

  public ListWatchedChannels withLimit(@Nullable Integer limit) {
    return Records.with(this, "limit", limit);
  }

  public ListWatchedChannels withAfter(@Nullable ChannelId after) {
    return Records.with(this, "after", after);
  }
}
