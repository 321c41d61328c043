package io.sluice.persistence.history;

import java.time.Instant;
import java.util.List;
import org.jdbi.v3.core.Handle;

/**
 * What has happened at a node, in order. Each position follows the one before, and the primary key
 * refuses a second writer, so no event can appear behind one that a reader has seen.
 */
public final class EventTable {
  private static final String SELECT = "SELECT position, occurred_at, kind, json FROM event";
  private static final int MOST_PRUNED = 10_000;

  /** More than a node can write in a millisecond. */
  private static final long POSITIONS_PER_MILLISECOND = 1_000;

  private EventTable() {}

  /** One event. Its data is JSON. */
  public record Row(long position, Instant time, String type, String data) {}

  public static void append(Handle handle, Instant time, String type, String data) {
    insert(handle, new Row(newest(handle) + 1, time, type, data));
  }

  /** For a restored database: it skips every position that the lost part may have given out. */
  public static void appendAfterLoss(Handle handle, Instant time, String type, String data) {
    long position = Math.max(newest(handle) + 1, time.toEpochMilli() * POSITIONS_PER_MILLISECOND);
    insert(handle, new Row(position, time, type, data));
  }

  /** 0 before the first event. */
  public static long newest(Handle handle) {
    return handle
        .select("SELECT MAX(position) FROM event")
        .map((row, context) -> row.getLong(1))
        .one();
  }

  /** Every event up to this position has been pruned. */
  public static long pruned(Handle handle) {
    return handle
        .select("SELECT position FROM event_pruned")
        .mapTo(long.class)
        .findOne()
        .orElse(0L);
  }

  /** Oldest first. */
  public static List<Row> after(Handle handle, long position, int limit) {
    return rows(handle, "position > ? ORDER BY position", position, limit);
  }

  /** Newest first. */
  public static List<Row> upTo(Handle handle, long position, int limit) {
    return rows(handle, "position <= ? ORDER BY position DESC", position, limit);
  }

  /** Whether {@link #prune} has work to do. */
  public static boolean hasOlderThan(Handle handle, Instant time) {
    List<Row> oldest = after(handle, 0, 2);
    return oldest.size() == 2 && oldest.get(0).time().isBefore(time);
  }

  /** Removes some of the oldest events. The newest stays, since the next is numbered after it. */
  public static int prune(Handle handle, Instant before) {
    long newest = newest(handle);
    List<Row> old =
        after(handle, 0, MOST_PRUNED).stream()
            .takeWhile(row -> row.time().isBefore(before) && row.position() < newest)
            .toList();
    if (old.isEmpty()) {
      return 0;
    }
    long last = old.get(old.size() - 1).position();
    handle.execute("DELETE FROM event_pruned");
    handle.execute("INSERT INTO event_pruned VALUES (?)", last);
    return handle.execute("DELETE FROM event WHERE position <= ?", last);
  }

  private static void insert(Handle handle, Row row) {
    handle.execute(
        "INSERT INTO event VALUES (?, ?, ?, ?)",
        row.position(),
        row.time().toEpochMilli(),
        row.type(),
        row.data());
  }

  private static List<Row> rows(Handle handle, String which, long position, int limit) {
    return handle
        .select(SELECT + " WHERE " + which + " LIMIT ?", position, limit)
        .map(
            (row, context) ->
                new Row(
                    row.getLong(1),
                    Instant.ofEpochMilli(row.getLong(2)),
                    row.getString(3),
                    row.getString(4)))
        .list();
  }
}
