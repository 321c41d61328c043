package io.sluice.hub.event;

import static java.util.concurrent.CompletableFuture.completedFuture;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.persistence.database.Database;
import io.sluice.persistence.history.EventTable;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.HandleCallback;
import org.jspecify.annotations.Nullable;

/**
 * Reads events from the database, so every machine gives the same and no writer waits for a reader.
 * All who wait for the next event share one poll.
 */
public final class EventFeed implements AutoCloseable {
  /** The most that one read takes, so that a long search lets others in. */
  private static final int WINDOW = 1_000;

  private static final long POLL_MILLIS = 40;
  private static final long BUSY_MILLIS = 1_000;

  private final Executor thread =
      new ThreadPoolExecutor(
          0,
          1,
          1,
          TimeUnit.SECONDS,
          new LinkedBlockingQueue<>(),
          work -> new Thread(work, "event-feed"));
  private final Database database;
  private CompletableFuture<?> lastRead = completedFuture(null);
  private @Nullable CompletableFuture<Long> poll;
  private volatile boolean closed;

  /** Some events, oldest first, and the cursor to go on from. */
  public record Page(List<JsonNode> events, long cursor) {}

  public EventFeed(Database database) {
    this.database = database;
  }

  public static long parseCursor(String text) {
    if (!text.matches("[0-9]{1,18}")) {
      throw new IllegalArgumentException("expected the cursor of an event, or 0 for the oldest");
    }
    return Long.parseLong(text);
  }

  public CompletableFuture<Long> newest() {
    return read(EventTable::newest);
  }

  /** Refuses a cursor from which events would be missed. */
  public CompletableFuture<Long> checked(long cursor) {
    return read(handle -> check(handle, cursor));
  }

  /** The next events. If there are none it waits, but no longer than this. */
  public CompletableFuture<Page> after(
      long cursor, EventFilter filter, int limit, Duration patience) {
    return start(new Search(filter, limit, patience, true), cursor);
  }

  /** The newest events. */
  public CompletableFuture<Page> last(EventFilter filter, int limit) {
    return newest()
        .thenCompose(
            newest ->
                back(newest, filter, limit, new ArrayList<>())
                    .thenApply(found -> new Page(found, newest)));
  }

  /** Gives page after page, each from where the last one ended. */
  public Supplier<CompletableFuture<List<JsonNode>>> follow(long cursor, EventFilter filter) {
    AtomicLong position = new AtomicLong(cursor);
    return () ->
        start(new Search(filter, WINDOW / 10, Duration.ofSeconds(5), false), position.get())
            .thenApply(
                page -> {
                  position.set(page.cursor());
                  return page.events();
                });
  }

  /** Those who wait get their answer now. */
  @Override
  public void close() {
    closed = true;
  }

  /**
   * Unless it must read to the end, it gives an empty page when its time is up, so that it can be
   * dropped.
   */
  private record Search(
      EventFilter filter,
      int limit,
      long deadlineNanos,
      boolean toTheEnd,
      CompletableFuture<Page> result) {
    Search(EventFilter filter, int limit, Duration patience, boolean toTheEnd) {
      this(
          filter,
          limit,
          System.nanoTime() + patience.toNanos(),
          toTheEnd,
          new CompletableFuture<>());
    }

    boolean isLate() {
      return System.nanoTime() - deadlineNanos >= 0;
    }
  }

  private CompletableFuture<Page> start(Search search, long cursor) {
    seek(search, cursor);
    return search.result();
  }

  private void seek(Search search, long cursor) {
    if (closed) {
      search.result().completeExceptionally(Reason.SHUTTING_DOWN.exception("the node is stopping"));
      return;
    }
    step(
        search,
        read(handle -> EventTable.after(handle, check(handle, cursor), WINDOW))
            .thenAccept(
                rows -> {
                  List<JsonNode> found = search.filter().apply(rows);
                  long reached = rows.isEmpty() ? cursor : rows.get(rows.size() - 1).position();
                  if (found.size() > search.limit()) {
                    List<JsonNode> first = found.subList(0, search.limit());
                    search
                        .result()
                        .complete(
                            new Page(first, first.get(search.limit() - 1).path("cursor").asLong()));
                  } else if (!found.isEmpty()) {
                    search.result().complete(new Page(found, reached));
                  } else if (rows.size() == WINDOW && (search.toTheEnd() || !search.isLate())) {
                    seek(search, reached);
                  } else {
                    awaitMore(search, reached);
                  }
                }));
  }

  private void awaitMore(Search search, long cursor) {
    if (closed || search.isLate()) {
      search.result().complete(new Page(List.of(), cursor));
      return;
    }
    step(
        search,
        nextPoll()
            .thenAccept(
                newest -> {
                  if (newest > cursor) {
                    seek(search, cursor);
                  } else {
                    awaitMore(search, cursor);
                  }
                }));
  }

  private static void step(Search search, CompletableFuture<?> work) {
    work.exceptionally(
        error -> {
          search.result().completeExceptionally(error);
          return null;
        });
  }

  private synchronized CompletableFuture<Long> nextPoll() {
    if (poll == null || poll.isDone()) {
      poll = pause(POLL_MILLIS).thenCompose(later -> newest());
    }
    return poll;
  }

  private CompletableFuture<List<JsonNode>> back(
      long from, EventFilter filter, int limit, List<JsonNode> newestFirst) {
    return read(handle -> EventTable.upTo(handle, from, WINDOW))
        .thenCompose(
            rows -> {
              filter.apply(rows).stream()
                  .limit(limit - newestFirst.size())
                  .forEach(newestFirst::add);
              if (newestFirst.size() < limit && rows.size() == WINDOW) {
                return back(rows.get(WINDOW - 1).position() - 1, filter, limit, newestFirst);
              }
              Collections.reverse(newestFirst);
              return completedFuture(newestFirst);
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
    return inTurn(query)
        .exceptionallyCompose(
            error ->
                !closed
                        && RefusedException.in(error)
                            .filter(refusal -> refusal.reason() == Reason.BUSY)
                            .isPresent()
                    ? pause(BUSY_MILLIS).thenCompose(later -> read(query))
                    : CompletableFuture.failedFuture(error));
  }

  /** One read at a time, so that the database always has a reader left for payments. */
  private synchronized <T> CompletableFuture<T> inTurn(HandleCallback<T, RuntimeException> query) {
    CompletableFuture<T> read =
        lastRead.handleAsync((result, error) -> query, thread).thenCompose(database::read);
    lastRead = read;
    return read.whenCompleteAsync((result, error) -> {}, thread);
  }

  private CompletableFuture<Void> pause(long millis) {
    return CompletableFuture.runAsync(
        () -> {}, CompletableFuture.delayedExecutor(millis, TimeUnit.MILLISECONDS, thread));
  }
}
