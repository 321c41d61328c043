package io.sluice.hub.event;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.sluice.api.event.EventCursor;
import io.sluice.api.event.EventPage;
import io.sluice.api.event.StoredEvent;
import io.sluice.hub.chain.Chains;
import io.sluice.hub.time.Backoff;
import io.sluice.hub.time.Scheduler;
import io.sluice.persistence.database.Database;
import io.sluice.persistence.history.EventTable;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.HandleCallback;

/**
 * Reads events from the database, so every machine gives the same and no writer waits for a reader.
 * All who wait for the next event share one poll.
 */
public final class EventFeed implements AutoCloseable {
  /** The most rows that one read takes, so that a long search lets other readers in. */
  private static final int WINDOW = 1_000;

  private static final Duration POLL_INTERVAL = Duration.ofMillis(40);
  private static final Backoff WHILE_BUSY =
      Backoff.endless(Duration.ofSeconds(1), Duration.ofSeconds(1));

  /** Parses the events, which must not hold up the database's threads or the scheduler's. */
  private final Executor thread =
      new ThreadPoolExecutor(
          0,
          1,
          1,
          TimeUnit.SECONDS,
          new LinkedBlockingQueue<>(),
          work -> new Thread(work, "event-feed"));

  private final Database database;
  private final Scheduler scheduler;
  private final Chains chains;
  private final AtomicReference<CompletableFuture<?>> lastRead =
      new AtomicReference<>(completedFuture(null));

  /** The poll that is under way, or the last one. Only the feed's thread uses it. */
  private CompletableFuture<Long> poll = completedFuture(0L);

  private volatile boolean closed;

  public EventFeed(Database database, Scheduler scheduler, Chains chains) {
    this.chains = chains;
    this.database = database;
    this.scheduler = scheduler;
  }

  public CompletableFuture<EventCursor> newest() {
    return read(EventTable::newest).thenApply(EventCursor::new);
  }

  /** Refuses a cursor from which events would be missed. */
  public CompletableFuture<EventCursor> checked(EventCursor cursor) {
    return read(handle -> check(handle, cursor.position())).thenApply(EventCursor::new);
  }

  /** The next events. If there are none it waits, but no longer than this. */
  public CompletableFuture<EventPage> after(
      EventCursor cursor, EventFilter filter, int limit, Duration patience) {
    return start(filter, limit, patience, patience.isZero(), cursor);
  }

  /** The newest events. */
  public CompletableFuture<EventPage> last(EventFilter filter, int limit) {
    return newest()
        .thenCompose(
            newest ->
                searchBack(newest.position(), filter, limit, new ArrayList<>())
                    .thenApply(found -> new EventPage(newest, found)));
  }

  /** Gives page after page, each from where the last one ended. */
  public Supplier<CompletableFuture<List<StoredEvent>>> follow(
      EventCursor cursor, EventFilter filter) {
    AtomicReference<EventCursor> position = new AtomicReference<>(cursor);
    return () ->
        start(
                filter,
                WINDOW / 10,
                Duration.ofSeconds(5),
                false,
                Objects.requireNonNull(position.get()))
            .thenApply(
                page -> {
                  position.set(page.cursor());
                  return page.events();
                });
  }

  /** Readers that wait get their answer at the next poll. */
  @Override
  public void close() {
    closed = true;
  }

  /**
   * One reader's search for its next page.
   *
   * @param toTheEnd whether it reads all the rows that there are. If not, it gives an empty page
   *     when its time is up, so that a subscription that was ended stops reading.
   */
  private record Search(
      EventFilter filter,
      int limit,
      long beganNanos,
      Duration patience,
      boolean toTheEnd,
      CompletableFuture<EventPage> result) {}

  private CompletableFuture<EventPage> start(
      EventFilter filter, int limit, Duration patience, boolean toTheEnd, EventCursor cursor) {
    Search search =
        new Search(
            filter, limit, scheduler.nanoTime(), patience, toTheEnd, new CompletableFuture<>());
    seek(search, cursor.position());
    return search.result();
  }

  private void seek(Search search, long cursor) {
    if (closed) {
      search.result().completeExceptionally(Reason.SHUTTING_DOWN.exception("the node is stopping"));
      return;
    }
    step(
        search,
        read(handle -> EventTable.after(handle, check(handle, cursor), WINDOW)),
        rows -> {
          List<StoredEvent> found = search.filter().apply(rows, search.limit() + 1, chains);
          long reached = rows.isEmpty() ? cursor : rows.get(rows.size() - 1).position();
          if (found.size() > search.limit()) {
            List<StoredEvent> first = found.subList(0, search.limit());
            search.result().complete(new EventPage(first.get(first.size() - 1).cursor(), first));
          } else if (!found.isEmpty()) {
            search.result().complete(new EventPage(new EventCursor(reached), found));
          } else if (rows.size() == WINDOW && (search.toTheEnd() || !isLate(search))) {
            seek(search, reached);
          } else {
            awaitMore(search, reached);
          }
        });
  }

  private void awaitMore(Search search, long cursor) {
    if (closed || isLate(search)) {
      search.result().complete(new EventPage(new EventCursor(cursor), List.of()));
      return;
    }
    if (poll.isDone()) {
      poll = scheduler.delay(POLL_INTERVAL).thenCompose(later -> read(EventTable::newest));
    }
    step(
        search,
        poll,
        newest -> {
          if (newest > cursor) {
            seek(search, cursor);
          } else {
            awaitMore(search, cursor);
          }
        });
  }

  /** Goes on with a search in the feed's thread, once it has its input. */
  private <T> void step(Search search, CompletableFuture<T> input, Consumer<T> next) {
    input
        .thenAcceptAsync(next, thread)
        .exceptionally(
            error -> {
              search.result().completeExceptionally(error);
              return null;
            });
  }

  private boolean isLate(Search search) {
    return scheduler.since(search.beganNanos()).compareTo(search.patience()) >= 0;
  }

  private CompletableFuture<List<StoredEvent>> searchBack(
      long from, EventFilter filter, int limit, List<StoredEvent> newestFirst) {
    return read(handle -> EventTable.upTo(handle, from, WINDOW))
        .thenCompose(
            rows -> {
              newestFirst.addAll(filter.apply(rows, limit - newestFirst.size(), chains));
              if (newestFirst.size() < limit && rows.size() == WINDOW) {
                return searchBack(rows.get(WINDOW - 1).position() - 1, filter, limit, newestFirst);
              }
              Collections.reverse(newestFirst);
              return completedFuture(List.copyOf(newestFirst));
            });
  }

  private static long check(Handle handle, long cursor) {
    if (cursor > EventTable.newest(handle)) {
      throw Reason.CURSOR_EXPIRED.exception(
          "the node has not reached the cursor " + cursor + ": it is from another database");
    }
    if (cursor != 0 && cursor < EventTable.pruned(handle)) {
      throw Reason.CURSOR_EXPIRED.exception(
          "events after the cursor "
              + cursor
              + " have been pruned (eventKeepSeconds): start from 0 for the oldest that is left");
    }
    return cursor;
  }

  /** A busy database delays a subscription, and does not end it. */
  private <T> CompletableFuture<T> read(HandleCallback<T, RuntimeException> query) {
    return scheduler.retry(
        WHILE_BUSY,
        error ->
            !closed
                && RefusedException.in(error)
                    .filter(refusal -> refusal.reason() == Reason.BUSY)
                    .isPresent(),
        () -> inTurn(query));
  }

  /** One read at a time, so that the database always has a reader left for payments. */
  private <T> CompletableFuture<T> inTurn(HandleCallback<T, RuntimeException> query) {
    CompletableFuture<Boolean> over = new CompletableFuture<>();
    return lastRead
        .getAndSet(over)
        .thenComposeAsync(earlier -> database.read(query), thread)
        .whenCompleteAsync((result, error) -> over.complete(true), thread);
  }
}
