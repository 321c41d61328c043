package io.sluice.hub.methods;

import static java.util.Objects.requireNonNullElse;
import static java.util.concurrent.CompletableFuture.completedFuture;

import io.sluice.api.Scope;
import io.sluice.api.event.EndedSubscription;
import io.sluice.api.event.EventCursor;
import io.sluice.api.event.EventPage;
import io.sluice.api.event.EventSubscription;
import io.sluice.api.event.ListEvents;
import io.sluice.api.event.SubscribeToEvents;
import io.sluice.api.event.Unsubscribe;
import io.sluice.hub.call.Access;
import io.sluice.hub.call.Caller;
import io.sluice.hub.call.Subscriptions;
import io.sluice.hub.event.EventFeed;
import io.sluice.hub.event.EventFilter;
import io.sluice.hub.json.Errors;
import io.sluice.hub.json.EventMapping;
import io.sluice.protocol.value.ChannelId;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Stored events, asked for or pushed. Each machine of a cluster answers these by itself. */
public record EventMethods(EventFeed feed) implements Methods {
  private static final String INVOICE = "invoice";

  public CompletableFuture<EventPage> list(ListEvents request, Caller caller) {
    EventFilter filter = filterOf(request.types(), request.channelAddress(), caller);
    int limit = Parameters.limit(request.limit());
    EventCursor after = request.after();
    return after == null
        ? feed.last(filter, limit)
        : feed.after(
            after, filter, limit, requireNonNullElse(request.waitSeconds(), Duration.ZERO));
  }

  public CompletableFuture<EventSubscription> subscribe(SubscribeToEvents request, Caller caller) {
    Subscriptions socket = socketOf(caller);
    EventFilter filter = filterOf(request.types(), request.channelAddress(), caller);
    EventCursor after = request.after();
    return (after == null ? feed.newest() : feed.checked(after))
        .thenApply(
            cursor ->
                new EventSubscription(
                    socket.open("events_subscription", feed.follow(cursor, filter)::get), cursor));
  }

  public CompletableFuture<EndedSubscription> unsubscribe(Unsubscribe request, Caller caller) {
    if (!socketOf(caller).close(request.subscription())) {
      throw Errors.invalid("subscription", "this connection has no such subscription");
    }
    return completedFuture(new EndedSubscription(request.subscription()));
  }

  private static Subscriptions socketOf(Caller caller) {
    Subscriptions socket = caller.subscriptions();
    if (socket == null) {
      throw Errors.INVALID_REQUEST.exception(
          "a subscription needs the WebSocket at /ws; over HTTP, use events_list");
    }
    return socket;
  }

  static EventFilter filterOf(
      @Nullable List<String> given, @Nullable ChannelId channel, Caller caller) {
    List<String> types = given == null ? List.of() : List.copyOf(given);
    int most = EventMapping.types().size();
    if (types.size() > most) {
      throw Errors.invalid("types", "expected a list of at most " + most);
    }
    for (int i = 0; i < types.size(); i++) {
      Errors.parse("types[" + i + "]", types.get(i), EventFilter::checkType);
    }
    if (caller.grant().hasAny(Set.of(Scope.READ))) {
      return new EventFilter(types, channel);
    }
    // The scope invoice sees only the events of invoices.
    if (!types.stream().allMatch(type -> type.equals(INVOICE) || type.startsWith(INVOICE + "."))) {
      throw Access.forbidden("an event that is not an invoice's", Set.of(Scope.READ));
    }
    return new EventFilter(types.isEmpty() ? List.of(INVOICE) : types, channel);
  }
}
