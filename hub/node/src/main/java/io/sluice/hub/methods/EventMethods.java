package io.sluice.hub.methods;

import static io.sluice.hub.call.Schema.OBJECT;
import static io.sluice.hub.call.Schema.TEXT;
import static io.sluice.hub.methods.Shapes.NUMBER;
import static io.sluice.hub.methods.Shapes.TIME;
import static io.sluice.hub.methods.Shapes.WORD;
import static java.util.concurrent.CompletableFuture.completedFuture;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.hub.call.Params;
import io.sluice.hub.call.RpcMethod;
import io.sluice.hub.call.Schema;
import io.sluice.hub.call.Scope;
import io.sluice.hub.call.Spec;
import io.sluice.hub.call.Subscriptions;
import io.sluice.hub.event.EventFeed;
import io.sluice.hub.event.EventFilter;
import io.sluice.hub.event.EventType;
import io.sluice.hub.json.Errors;
import io.sluice.hub.json.Json;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** Stored events, asked for or pushed. */
record EventMethods(EventFeed feed) {
  static final long LONGEST_WAIT_SECONDS = 300;
  private static final String CURSOR_NAMES = "after|cursor";
  private static final Schema CURSOR = Schema.matching("[0-9]+").named("Cursor");
  private static final Schema WHICH =
      OBJECT
          .with("after? cursor?", CURSOR)
          .with("types?", TEXT.list())
          .with("channelAddress?", WORD);
  private static final Schema EVENT =
      OBJECT
          .with("cursor", CURSOR)
          .with("time", TIME)
          .with(
              "type",
              TEXT.described(
                  "One of " + List.of(EventType.values()) + ". Later releases add more."))
          .with("data", OBJECT)
          .named("Event");

  static final List<RpcMethod<EventMethods>> ALL =
      List.of(
          Spec.of(
                  "events_list",
                  "Gives the events after a cursor, waiting for one if asked to; or else the newest.",
                  Scope.READ)
              .takes(WHICH.with("limit? waitSeconds?", NUMBER))
              .gives(OBJECT.with("events", EVENT.list()).with("cursor", CURSOR))
              .by(EventMethods::list),
          Spec.of(
                  "events_subscribe",
                  "On a WebSocket, has each event after a cursor sent as an events_subscription.",
                  Scope.READ)
              .takes(WHICH)
              .gives(OBJECT.with("subscription", TEXT).with("cursor", CURSOR))
              .by(EventMethods::subscribe),
          Spec.of("events_unsubscribe", "Ends a subscription of this WebSocket.", Scope.READ)
              .takes(OBJECT.with("subscription", TEXT))
              .gives(OBJECT.with("subscription", TEXT))
              .by(EventMethods::unsubscribe));

  private CompletableFuture<JsonNode> list(Params params) {
    EventFilter filter = filterOf(params);
    int limit = Inputs.limit(params);
    Duration wait =
        Duration.ofSeconds(
            params.optionalNumber("waitSeconds", 0, LONGEST_WAIT_SECONDS).orElse(0L));
    return params
        .optional(CURSOR_NAMES, EventFeed::parseCursor)
        .map(cursor -> feed.after(cursor, filter, limit, wait))
        .orElseGet(() -> feed.last(filter, limit))
        .thenApply(
            page ->
                Json.object()
                    .put("cursor", Long.toString(page.cursor()))
                    .set("events", Json.array(page.events().stream())));
  }

  private CompletableFuture<JsonNode> subscribe(Params params) {
    Subscriptions socket = socketOf(params);
    EventFilter filter = filterOf(params);
    return params
        .optional(CURSOR_NAMES, EventFeed::parseCursor)
        .map(feed::checked)
        .orElseGet(feed::newest)
        .thenApply(
            cursor ->
                Json.object()
                    .put(
                        "subscription",
                        socket.open("events_subscription", feed.follow(cursor, filter)::get))
                    .put("cursor", Long.toString(cursor)));
  }

  private CompletableFuture<JsonNode> unsubscribe(Params params) {
    String id = params.string("subscription");
    if (!socketOf(params).close(id)) {
      throw params.invalid("subscription", "this connection has no such subscription");
    }
    return completedFuture(Json.object().put("subscription", id));
  }

  private static Subscriptions socketOf(Params params) {
    return Optional.ofNullable(params.call().subscriptions())
        .orElseThrow(
            () ->
                Errors.INVALID_REQUEST.exception(
                    "a subscription needs the WebSocket at /ws; over HTTP, use events_list"));
  }

  private static EventFilter filterOf(Params params) {
    return new EventFilter(
        params.has("types")
            ? params.each(
                "types",
                EventType.values().length,
                (list, item) -> list.parse(item, EventType::checkFilter))
            : List.of(),
        params.optionalChannelId("channelAddress").orElse(null));
  }
}
