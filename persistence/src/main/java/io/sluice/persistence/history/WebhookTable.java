package io.sluice.persistence.history;

import io.sluice.protocol.value.Bytes;
import io.sluice.protocol.value.Bytes32;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/** The webhooks, and how far each has come in the events. */
public final class WebhookTable {
  private WebhookTable() {}

  /** What never changes. */
  public record Target(
      String id, String url, List<String> types, Bytes32 secret, Instant createdAt) {
    /** A URL may hold a secret too. */
    @Override
    public String toString() {
      return id;
    }
  }

  /** Each event up to the position is delivered, or is a {@link FailedDelivery}. */
  public record Progress(
      long position,
      @Nullable Instant succeededAt,
      @Nullable Instant failedAt,
      @Nullable String failure) {}

  /** One event, as every try sends it. */
  public record Delivery(String messageId, Instant occurredAt, Bytes body) {}

  public record FailedDelivery(Delivery delivery, int failures, Instant nextTry) {}

  /** Why a webhook was disabled. The names are stored. */
  public enum Cause {
    /** Its endpoint answered HTTP 410. */
    GONE,
    /** It may have been deleted in the time that the node's data has lost. */
    RESTORED,
    /** The same, for a home from another machine, which may be an old copy. */
    MOVED,
    /** Events are no longer kept for it. */
    ABANDONED
  }

  public record Disabled(Cause cause, Instant since) {}

  public record Row(
      Target target, Progress progress, List<FailedDelivery> failed, @Nullable Disabled disabled) {}

  /** What has happened since the last save. */
  public record Change(
      Progress progress,
      List<FailedDelivery> failed,
      List<String> delivered,
      @Nullable Disabled disabled) {}

  /** It begins after the newest event. */
  public static Row insert(Handle handle, Target target) {
    long newest = EventTable.newest(handle);
    handle.execute(
        "INSERT INTO webhook (id, url, types, secret, created_at, position) VALUES (?, ?, ?, ?, ?, ?)",
        target.id(),
        target.url(),
        String.join(" ", target.types()),
        target.secret().toBytes(),
        target.createdAt().toEpochMilli(),
        newest);
    return new Row(target, new Progress(newest, null, null, null), List.of(), null);
  }

  public static long count(Handle handle) {
    return Sql.number(handle, "SELECT COUNT(*) FROM webhook");
  }

  public static List<Row> all(Handle handle) {
    return Sql.list(
        handle,
        "SELECT id, url, types, secret, created_at, position, succeeded_at, failed_at, failure, disabled, disabled_at FROM webhook",
        row ->
            new Row(
                new Target(
                    row.getString(1),
                    row.getString(2),
                    row.getString(3).isEmpty() ? List.of() : List.of(row.getString(3).split(" ")),
                    Bytes32.of(row.getBytes(4)),
                    Instant.ofEpochMilli(row.getLong(5))),
                new Progress(row.getLong(6), timeIn(row, 7), timeIn(row, 8), row.getString(9)),
                failedOf(handle, row.getString(1)),
                disabledIn(row)));
  }

  /**
   * False if the webhook is gone. A late write can neither move the position back nor resume it.
   */
  public static boolean save(Handle handle, String id, Change change) {
    Progress progress = change.progress();
    int found =
        handle
            .createUpdate(
                "UPDATE webhook SET position = GREATEST(position, ?), succeeded_at = ?, failed_at = ?, failure = ? WHERE id = ?")
            .bind(0, progress.position())
            .bind(1, millisOf(progress.succeededAt()))
            .bind(2, millisOf(progress.failedAt()))
            .bind(3, progress.failure())
            .bind(4, id)
            .execute();
    if (found == 0) {
      return false;
    }
    Disabled disabled = change.disabled();
    if (disabled != null) {
      handle.execute(
          "UPDATE webhook SET disabled = ?, disabled_at = ? WHERE id = ?",
          disabled.cause().name(),
          disabled.since().toEpochMilli(),
          id);
    }
    Sql.forEach(
        handle,
        "DELETE FROM webhook_retry WHERE webhook = ? AND message_id = ?",
        Stream.concat(
                change.delivered().stream(),
                change.failed().stream().map(failed -> failed.delivery().messageId()))
            .toList(),
        message -> new Object[] {id, message});
    Sql.forEach(
        handle,
        "INSERT INTO webhook_retry VALUES (?, ?, ?, ?, ?, ?)",
        change.failed(),
        failed ->
            new Object[] {
              id,
              failed.delivery().messageId(),
              failed.delivery().occurredAt().toEpochMilli(),
              failed.delivery().body().toBytes(),
              failed.failures(),
              failed.nextTry().toEpochMilli()
            });
    return true;
  }

  /** One that is disabled already keeps its cause. */
  public static void disableAll(Handle handle, Disabled disabled) {
    handle.execute(
        "UPDATE webhook SET disabled = ?, disabled_at = ? WHERE disabled IS NULL",
        disabled.cause().name(),
        disabled.since().toEpochMilli());
  }

  /** Gives the position up to which events are pruned. An abandoned webhook skips those. */
  public static long resume(Handle handle, String id) {
    long pruned = EventTable.pruned(handle);
    handle.execute(
        "UPDATE webhook SET disabled = NULL, disabled_at = NULL, position = GREATEST(position, ?) WHERE id = ?",
        pruned,
        id);
    return pruned;
  }

  /** False if there is none with this id. */
  public static boolean delete(Handle handle, String id) {
    return handle.execute("DELETE FROM webhook WHERE id = ?", id) == 1;
  }

  /** The position of the first event that some webhook has not read, and still waits for. */
  static long firstUnread(Handle handle) {
    return Sql.number(
        handle,
        "SELECT COALESCE(MIN(position) + 1, "
            + Long.MAX_VALUE
            + ") FROM webhook WHERE disabled IS DISTINCT FROM 'ABANDONED'");
  }

  private static @Nullable Disabled disabledIn(ResultSet row) throws SQLException {
    String cause = row.getString("disabled");
    return cause == null
        ? null
        : new Disabled(Cause.valueOf(cause), Instant.ofEpochMilli(row.getLong("disabled_at")));
  }

  private static List<FailedDelivery> failedOf(Handle handle, String id) {
    return Sql.list(
        handle,
        "SELECT message_id, occurred_at, body, failures, next_try_at FROM webhook_retry WHERE webhook = ? ORDER BY occurred_at",
        row ->
            new FailedDelivery(
                new Delivery(
                    row.getString(1),
                    Instant.ofEpochMilli(row.getLong(2)),
                    Bytes.of(row.getBytes(3))),
                row.getInt(4),
                Instant.ofEpochMilli(row.getLong(5))),
        id);
  }

  private static @Nullable Instant timeIn(ResultSet row, int column) throws SQLException {
    Long millis = row.getObject(column, Long.class);
    return millis == null ? null : Instant.ofEpochMilli(millis);
  }

  private static @Nullable Long millisOf(@Nullable Instant time) {
    return time == null ? null : time.toEpochMilli();
  }
}
