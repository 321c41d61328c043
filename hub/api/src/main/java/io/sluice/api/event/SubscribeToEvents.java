package io.sluice.api.event;

import io.sluice.api.ApiMethod;
import io.sluice.api.Request;
import io.sluice.api.Scope;
import io.sluice.api.mapping.AlsoSpelt;
import io.sluice.hub.records.Records;
import io.sluice.protocol.value.ChannelId;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Calls {@code events_subscribe}.
 *
 * @param types whole types, or the word before the dot
 */
@ApiMethod(
    name = "events_subscribe",
    summary = "On a WebSocket, has each event after a cursor sent as an events_subscription.",
    scopes = {Scope.READ, Scope.INVOICE})
public record SubscribeToEvents(
    @AlsoSpelt("cursor") @Nullable EventCursor after,
    @Nullable List<String> types,
    @Nullable ChannelId channelAddress)
    implements Request<EventSubscription> {
  public SubscribeToEvents() {
    this(null, null, null);
  }

  public SubscribeToEvents withAfter(@Nullable EventCursor after) {
    return Records.with(this, "after", after);
  }

  public SubscribeToEvents withTypes(@Nullable List<String> types) {
    return Records.with(this, "types", types);
  }

  public SubscribeToEvents withChannelAddress(@Nullable ChannelId channelAddress) {
    return Records.with(this, "channelAddress", channelAddress);
  }
}
