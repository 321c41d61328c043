package io.sluice.persistence.history;

import io.sluice.persistence.database.Database;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Predicate;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.HandleCallback;

/**
 * Runs long searches as many short reads, one at a time. So the searches take turns, and the
 * database always has a reader left for payments.
 */
public final class SlicedReads {
  private final Database database;
  private final Executor executor;
  private final AtomicReference<CompletableFuture<?>> lastRead =
      new AtomicReference<>(CompletableFuture.completedFuture(null));

  /** Reads the slice that starts at a cursor. */
  @FunctionalInterface
  public interface Source<T> {
    Slice<T> read(Handle handle, long cursor);
  }

  /** The executor takes each slice, so that the database's threads only read. */
  public SlicedReads(Database database, Executor executor) {
    this.database = database;
    this.executor = executor;
  }

  /** The first rows that the search finds. */
  public <T> CompletableFuture<List<T>> first(int limit, long cursor, Source<T> source) {
    List<T> found = new ArrayList<>();
    return each(
            cursor,
            source,
            rows -> {
              found.addAll(rows);
              return found.size() < limit;
            })
        .thenApply(done -> found.stream().limit(limit).toList());
  }

  /** Hands over the rows of slice after slice, for as long as the taker says true. */
  public <T> CompletableFuture<Void> each(long cursor, Source<T> source, Predicate<List<T>> taker) {
    CompletableFuture<Void> ended = new CompletableFuture<>();
    readOn(cursor, source, taker, ended);
    return ended;
  }

  /** One short read, after those that were asked for before it. */
  public <T> CompletableFuture<T> inTurn(HandleCallback<T, RuntimeException> query) {
    CompletableFuture<Boolean> over = new CompletableFuture<>();
    return lastRead
        .getAndSet(over)
        .thenCompose(earlier -> database.read(query))
        .whenCompleteAsync((result, error) -> over.complete(true), executor);
  }

  private <T> void readOn(
      long cursor, Source<T> source, Predicate<List<T>> taker, CompletableFuture<Void> ended) {
    inTurn(handle -> source.read(handle, cursor))
        .thenAccept(
            slice -> {
              Long next = slice.next();
              if (taker.test(slice.rows()) && next != null) {
                readOn(next, source, taker, ended);
              } else {
                ended.complete(null);
              }
            })
        .exceptionally(
            error -> {
              ended.completeExceptionally(error);
              return null;
            });
  }
}
