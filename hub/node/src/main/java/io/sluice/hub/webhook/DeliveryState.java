package io.sluice.hub.webhook;

import io.sluice.api.event.EventPage;
import io.sluice.api.event.StoredEvent;
import io.sluice.api.webhook.WebhookInfo;
import io.sluice.hub.time.Backoff;
import io.sluice.hub.webhook.WebhookEndpoint.Fault;
import io.sluice.persistence.history.WebhookTable;
import io.sluice.persistence.history.WebhookTable.Cause;
import io.sluice.persistence.history.WebhookTable.Change;
import io.sluice.persistence.history.WebhookTable.Delivery;
import io.sluice.persistence.history.WebhookTable.Disabled;
import io.sluice.persistence.history.WebhookTable.FailedDelivery;
import io.sluice.persistence.history.WebhookTable.Progress;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What one webhook still has to deliver, and when. An event that fails is set aside for later
 * tries, so one that the endpoint always refuses does not hold up the rest. First tries and later
 * ones back off apart, for the same reason.
 */
final class DeliveryState {
  /** With this many set aside, newer events wait in the event table. */
  static final int MOST_SET_ASIDE = 1_000;

  private static final Backoff PAUSES =
      Backoff.endless(Duration.ofSeconds(1), Duration.ofMinutes(5));
  private static final Duration LONGEST_RETRY_AFTER = Duration.ofHours(1);
  private static final Duration ABANDONED_AFTER = Duration.ofDays(30);

  private final WebhookTable.Target target;
  private final Map<String, FailedDelivery> setAside = new LinkedHashMap<>();
  private final Set<String> unsavedIds = new HashSet<>();
  private Progress progress;
  private @Nullable Progress saved;
  private @Nullable Disabled disabled;
  private Pause firstTries = Pause.NONE;
  private Pause laterTries = Pause.NONE;

  /** So many of the webhook's events lie after its position, up to the one that is counted. */
  private long untried;

  private long counted;
  private @Nullable Instant oldestUntried;

  /** It follows so many failures in a row. */
  private record Pause(int failures, Instant until) {
    static final Pause NONE = new Pause(0, Instant.EPOCH);

    Pause longer(Instant now) {
      return new Pause(failures + 1, now.plus(PAUSES.pauseAfter(failures + 1)));
    }

    Pause atLeastUntil(Instant time) {
      return new Pause(failures, later(until, time));
    }
  }

  DeliveryState(WebhookTable.Row row) {
    target = row.target();
    progress = row.progress();
    saved = progress;
    disabled = row.disabled();
    counted = progress.position();
    row.failed().forEach(failed -> setAside.put(failed.delivery().messageId(), failed));
  }

  synchronized long position() {
    return progress.position();
  }

  synchronized boolean takesNewEvents(Instant now) {
    return disabled == null
        && setAside.size() < MOST_SET_ASIDE
        && !now.isBefore(firstTries.until());
  }

  /** Those to try again now, longest due first. */
  synchronized List<Delivery> due(Instant now) {
    return setAside.values().stream()
        .filter(failed -> disabled == null)
        .filter(failed -> !now.isBefore(later(failed.nextTry(), laterTries.until())))
        .sorted(Comparator.comparing(FailedDelivery::nextTry))
        .map(FailedDelivery::delivery)
        .toList();
  }

  synchronized boolean lastTryFailed() {
    return firstTries.failures() + laterTries.failures() > 0;
  }

  synchronized void onSuccess(Delivery delivery, Instant now) {
    if (setAside.remove(delivery.messageId()) != null) {
      unsavedIds.add(delivery.messageId());
    }
    firstTries = Pause.NONE;
    laterTries = Pause.NONE;
    progress = new Progress(position(), now, progress.failedAt(), progress.failure());
  }

  synchronized void onFailure(Delivery delivery, Fault fault, Instant now) {
    FailedDelivery before = setAside.get(delivery.messageId());
    int failures = before == null ? 1 : before.failures() + 1;
    setAside.put(
        delivery.messageId(),
        new FailedDelivery(delivery, failures, now.plus(PAUSES.pauseAfter(failures))));
    unsavedIds.add(delivery.messageId());

    Instant asked = now.plus(Collections.min(List.of(fault.retryAfter(), LONGEST_RETRY_AFTER)));
    firstTries = (before == null ? firstTries.longer(now) : firstTries).atLeastUntil(asked);
    laterTries = (before == null ? laterTries : laterTries.longer(now)).atLeastUntil(asked);
    progress = new Progress(position(), progress.succeededAt(), now, fault.why());
    if (fault.gone()) {
      disable(Cause.GONE, now);
    }
  }

  /** Null while it sends. */
  synchronized @Nullable Cause whyDisabled() {
    return disabled == null ? null : disabled.cause();
  }

  /** The event table must not grow for ever for a webhook whose position no longer moves. */
  synchronized void abandonIfStuck(Instant now) {
    Instant limit = now.minus(ABANDONED_AFTER);
    boolean stuck =
        disabled != null
            ? disabled.cause() != Cause.ABANDONED && disabled.since().isBefore(limit)
            : setAside.size() >= MOST_SET_ASIDE
                && Objects.requireNonNullElse(progress.succeededAt(), Instant.EPOCH).isBefore(limit)
                && setAside.values().stream()
                    .allMatch(failed -> failed.delivery().occurredAt().isBefore(limit));
    if (stuck) {
      disable(Cause.ABANDONED, now);
    }
  }

  /** The events up to a position are pruned, so it goes on after them. */
  synchronized void onResumed(long pruned, Instant now) {
    disabled = null;
    firstTries = Pause.NONE;
    laterTries = Pause.NONE;
    setAside.replaceAll((id, failed) -> new FailedDelivery(failed.delivery(), 0, now));
    if (pruned > position()) {
      progress =
          new Progress(pruned, progress.succeededAt(), progress.failedAt(), progress.failure());
      counted = pruned;
      untried = 0;
      oldestUntried = null;
    }
  }

  /** The first so many events of a page have had their first try. */
  synchronized void onTried(EventPage page, int tried) {
    List<StoredEvent> events = page.events();
    long reached =
        tried == events.size()
            ? page.cursor().position()
            : events.get(tried).cursor().position() - 1;
    progress =
        new Progress(reached, progress.succeededAt(), progress.failedAt(), progress.failure());
    untried = reached < counted ? untried - tried : 0;
    counted = Math.max(counted, reached);
    if (untried == 0) {
      oldestUntried = null;
    } else if (tried > 0) {
      oldestUntried = events.get(Math.min(tried, events.size() - 1)).time();
    }
  }

  synchronized long counted() {
    return counted;
  }

  /**
   * Adds the events after a position to the backlog, unless deliveries have passed it meanwhile.
   */
  synchronized void onCounted(long after, EventPage page) {
    if (after == counted) {
      if (untried == 0 && !page.events().isEmpty()) {
        oldestUntried = page.events().get(0).time();
      }
      untried += page.events().size();
      counted = page.cursor().position();
    }
  }

  synchronized long backlog() {
    return untried + setAside.size();
  }

  /** The time of the oldest event that is not delivered. */
  synchronized Optional<Instant> waitingSince() {
    return Stream.concat(
            Stream.ofNullable(oldestUntried),
            setAside.values().stream().map(failed -> failed.delivery().occurredAt()))
        .min(Comparator.naturalOrder());
  }

  /** What is not stored yet. Give it to {@link #onSaveFailed} if it could not be. */
  synchronized Optional<Change> takeChange() {
    if (progress.equals(saved) && unsavedIds.isEmpty()) {
      return Optional.empty();
    }
    Change change =
        new Change(
            progress,
            unsavedIds.stream().flatMap(id -> Stream.ofNullable(setAside.get(id))).toList(),
            unsavedIds.stream().filter(id -> !setAside.containsKey(id)).toList(),
            disabled);
    saved = progress;
    unsavedIds.clear();
    return Optional.of(change);
  }

  synchronized void onSaveFailed(Change change) {
    saved = null;
    unsavedIds.addAll(change.delivered());
    change.failed().forEach(failed -> unsavedIds.add(failed.delivery().messageId()));
  }

  synchronized WebhookInfo info() {
    return new WebhookInfo(
        target.id(),
        target.url(),
        target.types(),
        target.createdAt(),
        setAside.isEmpty() && disabled == null ? WebhookInfo.Status.OK : WebhookInfo.Status.FAILING,
        backlog(),
        progress.succeededAt(),
        disabled == null ? progress.failedAt() : disabled.since(),
        disabled == null ? progress.failure() : describe(disabled.cause()),
        setAside.values().stream()
            .filter(failed -> disabled == null)
            .map(failed -> later(failed.nextTry(), laterTries.until()))
            .min(Comparator.naturalOrder())
            .orElse(null),
        disabled == null ? null : disabled.since());
  }

  private void disable(Cause cause, Instant now) {
    disabled = new Disabled(cause, now);
    saved = null;
  }

  private static String describe(Cause cause) {
    String why =
        switch (cause) {
          case GONE -> "it answered HTTP 410";
          case RESTORED -> "the node has lost data, in which it may have been deleted";
          case MOVED -> "the home has come from another machine, where it may have been deleted";
          case ABANDONED ->
              "it took no event for "
                  + ABANDONED_AFTER.toDays()
                  + " days, and old ones are no longer kept for it";
        };
    return "it is disabled, since " + why + ". Run `sluice webhook resume`, or delete it";
  }

  private static Instant later(Instant one, Instant other) {
    return one.isAfter(other) ? one : other;
  }
}
