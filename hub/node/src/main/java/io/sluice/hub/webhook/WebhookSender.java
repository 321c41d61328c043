package io.sluice.hub.webhook;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Meter;
import io.sluice.api.event.EventCursor;
import io.sluice.api.event.StoredEvent;
import io.sluice.api.webhook.WebhookInfo;
import io.sluice.hub.event.EventFeed;
import io.sluice.hub.event.EventFilter;
import io.sluice.hub.json.Mappings;
import io.sluice.hub.time.Backoff;
import io.sluice.hub.time.Cancellable;
import io.sluice.hub.time.Futures;
import io.sluice.hub.time.Scheduler;
import io.sluice.persistence.history.WebhookTable;
import io.sluice.persistence.history.WebhookTable.Delivery;
import io.sluice.protocol.value.Bytes;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Delivers one webhook's events. It reads them from the database as any subscriber does, and has
 * its own threads and connections, so nothing waits for it.
 */
final class WebhookSender implements AutoCloseable {
  private static final int PAGE = 256;

  /** A page shorter than this is sent one by one, which keeps the events in order. */
  private static final int EVENTS_A_CONNECTION = 16;

  private static final Duration BETWEEN_PAGES = Duration.ofMillis(50);
  private static final Duration LONG_POLL = Duration.ofSeconds(5);
  private static final Duration BETWEEN_RETRIES = Duration.ofMillis(250);
  private static final Duration SECOND = Duration.ofSeconds(1);
  private static final Duration ALARM_AFTER = Duration.ofMinutes(1);
  private static final Duration BETWEEN_NOTICES = Duration.ofMinutes(1);

  /** After a start or a resume, the endpoint has this long before it can count as abandoned. */
  private static final Duration LAST_CHANCE = Duration.ofHours(1);

  private static final EventFilter RESTORES = new EventFilter(List.of("node.restored"), null);
  private static final Set<String> WANTS_NOTICE =
      Set.of("node", "node.restored", "alarm", "alarm.raised");
  private static final Backoff WHILE_COUNTING = Backoff.steady(Integer.MAX_VALUE, BETWEEN_PAGES);

  private final String id;
  private final Webhooks.Parts parts;
  private final Scheduler scheduler;
  private final EventFilter filter;
  private final DeliveryState state;
  private final WebhookEndpoint endpoint;
  private final Counter delivered;
  private final Counter failed;
  private final List<Meter> meters;
  private final List<Cancellable> loops;
  private CompletableFuture<?> lastSave = completedFuture(null);
  private volatile Instant started;
  private volatile Instant nextNotice = Instant.EPOCH;
  private volatile boolean awaitsEvents;
  private volatile boolean closed;

  WebhookSender(WebhookTable.Row row, Webhooks.Parts parts) {
    this.id = row.target().id();
    this.parts = parts;
    this.scheduler = parts.scheduler();
    this.filter = new EventFilter(row.target().types(), null);
    this.state = new DeliveryState(row);
    this.endpoint = new WebhookEndpoint(row.target());
    this.started = scheduler.now();
    this.delivered = tries("delivered");
    this.failed = tries("failed");
    this.meters =
        List.of(
            delivered,
            failed,
            Gauge.builder("sluice.webhook.backlog", state::backlog)
                .description("Events that a webhook has not delivered yet")
                .tag("webhook", id)
                .register(parts.metrics()));
    this.loops =
        List.of(
            scheduler.repeat("delivering webhooks", BETWEEN_PAGES, this::sendNew),
            scheduler.repeat("repeating webhooks", BETWEEN_RETRIES, this::sendAgain),
            scheduler.repeat("counting webhooks' backlogs", SECOND, this::countBacklog),
            scheduler.repeat("storing webhooks' progress", SECOND, this::save));
  }

  WebhookInfo info() {
    return state.info();
  }

  /** Its words stay the same whatever the error, so that it is one alarm. */
  Optional<String> alarm() {
    if (state.whyDisabled() != null) {
      return Optional.of(
          "The webhook %s at %s is disabled. `sluice webhook list` says why."
              .formatted(id, endpoint.host()));
    }
    Instant limit = scheduler.now().minus(ALARM_AFTER);
    return state
        .waitingSince()
        .filter(since -> since.isBefore(limit) && started.isBefore(limit))
        .map(
            since ->
                "The webhook %s at %s is over a minute behind. `sluice webhook list` says why."
                    .formatted(id, endpoint.host()));
  }

  /** Saves run in turn: a later position must not be stored without an earlier failure. */
  synchronized CompletableFuture<?> save() {
    lastSave = lastSave.handle((saved, error) -> id).thenCompose(earlier -> saveChange());
    return lastSave;
  }

  /** It takes its turn among the saves, or an earlier one could disable the webhook again. */
  synchronized CompletableFuture<WebhookInfo> resume() {
    started = scheduler.now();
    CompletableFuture<WebhookInfo> resumed =
        lastSave
            .handle((saved, error) -> id)
            .thenCompose(
                earlier -> parts.database().write(handle -> WebhookTable.resume(handle, id)))
            .thenApply(
                pruned -> {
                  state.onResumed(pruned, scheduler.now().truncatedTo(ChronoUnit.MILLIS));
                  return state.info();
                });
    lastSave = resumed;
    return resumed;
  }

  @Override
  public void close() {
    closed = true;
    loops.forEach(Cancellable::close);
    meters.forEach(parts.metrics()::remove);
    endpoint.close();
  }

  private CompletableFuture<Boolean> saveChange() {
    Instant now = scheduler.now().truncatedTo(ChronoUnit.MILLIS);
    if (now.isAfter(started.plus(LAST_CHANCE))) {
      state.abandonIfStuck(now);
    }
    return state
        .takeChange()
        .map(
            change ->
                parts
                    .database()
                    .write(handle -> WebhookTable.save(handle, id, change))
                    .whenComplete(
                        (found, error) -> {
                          if (error != null) {
                            state.onSaveFailed(change);
                          }
                        }))
        .orElse(completedFuture(true));
  }

  private CompletableFuture<?> sendNew() {
    if (!state.takesNewEvents(scheduler.now())) {
      return completedFuture(null);
    }
    awaitsEvents = true;
    return parts
        .feed()
        .thenCompose(feed -> feed.after(new EventCursor(state.position()), filter, PAGE, LONG_POLL))
        .whenComplete((page, error) -> awaitsEvents = false)
        .thenCompose(
            page ->
                // The endpoint may have asked for a pause while this waited for an event.
                state.takesNewEvents(scheduler.now())
                    ? send(page.events(), this::deliveryOf)
                        .thenAccept(tried -> state.onTried(page, tried))
                    : completedFuture(null));
  }

  private CompletableFuture<?> sendAgain() {
    return state.whyDisabled() == WebhookTable.Cause.RESTORED
        ? tellOfRestore()
        : send(state.due(scheduler.now()), delivery -> delivery);
  }

  /**
   * A loss of data freezes the node, so whoever listens for alarms gets this one event. It has no
   * data.
   */
  private CompletableFuture<?> tellOfRestore() {
    boolean wanted =
        filter.types().isEmpty() || filter.types().stream().anyMatch(WANTS_NOTICE::contains);
    if (!wanted || scheduler.now().isBefore(nextNotice)) {
      return completedFuture(null);
    }
    nextNotice = scheduler.now().plus(BETWEEN_NOTICES);
    return parts
        .feed()
        .thenCompose(feed -> feed.last(RESTORES, 1))
        .thenAcceptAsync(
            page -> {
              if (page.events().stream()
                  .flatMap(event -> endpoint.post(deliveryOf(event)).stream())
                  .allMatch(WebhookEndpoint.Fault::gone)) {
                nextNotice = Instant.MAX;
              }
            },
            scheduler.blocking());
  }

  /** Tries these in order, for a second or up to a failure, and gives how many it has tried. */
  private <T> CompletableFuture<Integer> send(List<T> items, Function<T, Delivery> asDelivery) {
    if (items.isEmpty()) {
      return completedFuture(0);
    }
    long began = scheduler.nanoTime();
    AtomicInteger taken = new AtomicInteger();
    AtomicBoolean over = new AtomicBoolean();
    Runnable connection =
        () -> {
          for (int next;
              !closed && !over.get() && (next = taken.getAndIncrement()) < items.size(); ) {
            if (!post(asDelivery.apply(items.get(next)))
                || scheduler.since(began).compareTo(SECOND) > 0) {
              over.set(true);
            }
          }
        };
    int connections =
        state.lastTryFailed()
            ? 1
            : Math.min(WebhookEndpoint.MOST_AT_ONCE, 1 + items.size() / EVENTS_A_CONNECTION);
    return Futures.all(
            Stream.generate(() -> CompletableFuture.runAsync(connection, scheduler.blocking()))
                .limit(connections)
                .toList())
        .thenApply(ended -> Math.min(taken.get(), items.size()));
  }

  private boolean post(Delivery delivery) {
    Optional<WebhookEndpoint.Fault> fault = endpoint.post(delivery);
    Instant now = scheduler.now().truncatedTo(ChronoUnit.MILLIS);
    fault.ifPresentOrElse(
        why -> state.onFailure(delivery, why, now), () -> state.onSuccess(delivery, now));
    (fault.isEmpty() ? delivered : failed).increment();
    return fault.isEmpty();
  }

  /** Old data can give a cursor out again before the node notices, but not with the same time. */
  private Delivery deliveryOf(StoredEvent event) {
    return new Delivery(
        "msg_"
            + id.substring(Webhooks.ID_PREFIX.length())
            + "_"
            + event.cursor()
            + "_"
            + event.time().toEpochMilli(),
        event.time(),
        Bytes.of(Mappings.toJson(event).toString().getBytes(UTF_8)));
  }

  /** A sender that waits for events has no backlog, so the rows need no second reading. */
  private CompletableFuture<?> countBacklog() {
    if (awaitsEvents || state.whyDisabled() == WebhookTable.Cause.ABANDONED) {
      return completedFuture(null);
    }
    return parts
        .feed()
        .thenCompose(EventFeed::newest)
        .thenCompose(
            newest ->
                state.counted() >= newest.position()
                    ? completedFuture(0L)
                    : scheduler.poll(
                        WHILE_COUNTING,
                        this::countPage,
                        reached -> closed || reached >= newest.position()));
  }

  private CompletableFuture<Long> countPage() {
    long after = state.counted();
    return parts
        .feed()
        .thenCompose(feed -> feed.after(new EventCursor(after), filter, 4 * PAGE, Duration.ZERO))
        .thenApply(
            page -> {
              state.onCounted(after, page);
              return state.counted();
            });
  }

  private Counter tries(String outcome) {
    return Counter.builder("sluice.webhook.tries")
        .description("Tries to deliver an event to a webhook")
        .tags("webhook", id, "outcome", outcome)
        .register(parts.metrics());
  }
}
