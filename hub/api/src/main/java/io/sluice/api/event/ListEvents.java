package io.sluice.api.event;

import io.sluice.api.ApiMethod;
import io.sluice.api.Request;
import io.sluice.api.Scope;
import io.sluice.api.mapping.AlsoSpelt;
import io.sluice.api.mapping.Range;
import io.sluice.hub.records.Records;
import io.sluice.protocol.value.ChannelId;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Calls {@code events_list}.
 *
 * @param types whole types, or the word before the dot
 */
@ApiMethod(
    name = "events_list",
    summary = "Gives the events after a cursor, waiting for one if asked to; or else the newest.",
    scopes = {Scope.READ, Scope.INVOICE},
    harmlessTwice = true)
public record ListEvents(
    @AlsoSpelt("cursor") @Nullable EventCursor after,
    @Nullable List<String> types,
    @Nullable ChannelId channelAddress,
    @Range(min = 1, max = Request.MAX_PAGE) @Nullable Integer limit,
    @Range(max = 300) @Nullable Duration waitSeconds)
    implements Request<EventPage> {
  public ListEvents() {
    this(null, null, null, null, null);
  }

  public ListEvents withAfter(@Nullable EventCursor after) {
    return Records.with(this, "after", after);
  }

  public ListEvents withTypes(@Nullable List<String> types) {
    return Records.with(this, "types", types);
  }

  public ListEvents withChannelAddress(@Nullable ChannelId channelAddress) {
    return Records.with(this, "channelAddress", channelAddress);
  }

  public ListEvents withLimit(@Nullable Integer limit) {
    return Records.with(this, "limit", limit);
  }

  public ListEvents withWaitSeconds(@Nullable Duration waitSeconds) {
    return Records.with(this, "waitSeconds", waitSeconds);
  }
}
