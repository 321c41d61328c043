package io.sluice.persistence.history;

import io.sluice.persistence.database.Database;
import io.sluice.protocol.failure.Reason;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.HandleCallback;

/**
 * Runs long searches as many short reads, one at a time. So the searches take turns, and the
 * database always has a reader left for payments.
 */
public final class SlicedReads {
  private static final int MOST_TEXT_SEARCHES = 16;

  private final Reader reader;
  private final Executor executor;
  private final AtomicReference<CompletableFuture<?>> lastRead =
      new AtomicReference<>(CompletableFuture.completedFuture(null));

  /** Each caller that has a search under way. */
  private final Map<String, Share> shares = new HashMap<>();

  private interface Reader {
    <T> CompletableFuture<T> read(HandleCallback<T, RuntimeException> query);
  }

  /** One caller's reads, and how many searches and text searches it has under way. */
  private record Share(SlicedReads reads, int searches, int ofText) {}

  /** Reads the slice that starts at a cursor. */
  @FunctionalInterface
  public interface Source<T> {
    Slice<T> read(Handle handle, long cursor);
  }

  /** The executor takes each slice, so that the database's threads only read. */
  public SlicedReads(Database database, Executor executor) {
    this(database::read, executor);
  }

  private SlicedReads(Reader reader, Executor executor) {
    this.reader = reader;
    this.executor = executor;
  }

  /**
   * Runs a caller's search. All its searches together get one turn, so however many it starts,
   * another caller waits for one slice of them.
   *
   * @param ofText whether it looks for text, which may read every row. Too many of those get BUSY.
   */
  public <T> CompletableFuture<T> onBehalfOf(
      String caller, boolean ofText, Function<SlicedReads, CompletableFuture<T>> search) {
    int texts = ofText ? 1 : 0;
    return CompletableFuture.completedFuture(caller)
        .thenApply(name -> count(name, 1, texts))
        .thenCompose(
            reads ->
                CompletableFuture.completedFuture(reads)
                    .thenCompose(search)
                    .whenComplete((found, error) -> count(caller, -1, -texts)));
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
        .thenCompose(earlier -> reader.read(query))
        .whenCompleteAsync((result, error) -> over.complete(true), executor);
  }

  private synchronized SlicedReads count(String caller, int searches, int ofText) {
    Share before =
        shares.computeIfAbsent(
            caller, name -> new Share(new SlicedReads(this::inTurn, executor), 0, 0));
    Share after = new Share(before.reads(), before.searches() + searches, before.ofText() + ofText);
    if (after.ofText() > MOST_TEXT_SEARCHES) {
      throw Reason.BUSY.exception(
          "this token has " + MOST_TEXT_SEARCHES + " searches under way: wait for one to end");
    }
    shares.compute(caller, (name, old) -> after.searches() == 0 ? null : after);
    return after.reads();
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
