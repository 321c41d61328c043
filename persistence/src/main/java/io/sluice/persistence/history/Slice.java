package io.sluice.persistence.history;

import java.util.List;
import java.util.function.Function;
import java.util.function.LongFunction;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/**
 * What one short read of a long search has found.
 *
 * @param next where the next read starts, or null at the end of the table
 */
public record Slice<T>(List<T> rows, @Nullable Long next) {
  /** About how many rows one read looks at. */
  static final int ROWS = 2_000;

  public <R> Slice<R> map(Function<T, R> change) {
    return new Slice<>(rows.stream().map(change).toList(), next);
  }

  /**
   * The next slice down a table that has a column {@code position}.
   *
   * @param rowsFrom reads the matches below {@code below}, down to the position that it is given
   */
  static <T> Slice<T> below(
      Handle handle, String table, long below, LongFunction<List<T>> rowsFrom) {
    long newest =
        handle.select("SELECT COALESCE(MAX(position), 0) FROM " + table).mapTo(long.class).one();
    long lowest = Math.min(below, newest + 1) - ROWS;
    return new Slice<>(rowsFrom.apply(lowest), lowest > 1 ? lowest : null);
  }
}
