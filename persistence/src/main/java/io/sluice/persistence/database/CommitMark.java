package io.sluice.persistence.database;

import io.sluice.protocol.failure.Reason;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.jdbi.v3.core.Handle;

/**
 * What a PostgreSQL database says of itself, to be compared with what a node has {@link LastSeen}.
 *
 * @param databaseId random
 * @param recoveries how often its data was marked as old
 * @param commits those of every process
 * @param checkedCopy the {@link DatabaseCopy} that was last accepted; empty before the first
 * @param standbys the names of those that confirm every commit
 */
record CommitMark(
    String databaseId, long recoveries, long commits, String checkedCopy, List<String> standbys) {
  static final String TABLE = "commit_mark";

  private static final String END_WAIVER =
      "standby_waived = standby_waived AND current_setting('synchronous_standby_names') = ''";

  /**
   * Reads the database's id, also before the migrations. A database with no mark is refused, so
   * that it never stands in for one that was lost.
   */
  static String idOf(Handle handle) {
    Optional<String> id =
        Tables.in(handle).contains(TABLE)
            ? handle.select("SELECT database_id FROM commit_mark").mapTo(String.class).findOne()
            : Optional.empty();
    return id.orElseThrow(
        () ->
            Reason.STORAGE_FAILED.exception(
                "it holds no node's data. If that was lost, recover it with PostgreSQL's tools"));
  }

  static CommitMark read(Handle handle) {
    return handle
        .select(
            "SELECT database_id, recoveries, %s, checked_copy, standbys FROM commit_mark"
                .formatted(CommitCounts.TOTAL))
        .map(
            (row, context) ->
                new CommitMark(
                    row.getString(1),
                    row.getLong(2),
                    row.getLong(3),
                    row.getString(4),
                    row.getString(5).lines().toList()))
        .one();
  }

  /** Until the transaction ends, no other process enters, leaves or marks the data. */
  static void lock(Handle handle) {
    handle.execute("SELECT 1 FROM commit_mark FOR UPDATE");
  }

  /** Gives a new database its identity. */
  static void create(Handle handle) {
    MachineTable.evictAll(handle);
    handle.execute("DELETE FROM commit_mark");
    handle.execute(
        "INSERT INTO commit_mark (database_id, commits, writer) VALUES (?, 0, '')",
        UUID.randomUUID().toString());
  }

  /** Shuts out every process, and puts the database ahead of all that any of them has seen. */
  static void renew(Handle handle, long knownRecoveries) {
    MachineTable.evictAll(handle);
    handle.execute(
        "UPDATE commit_mark SET recoveries = GREATEST(recoveries, ?) + 1", knownRecoveries);
  }

  /**
   * Lets the cluster start without a standby. Freezing stops every machine, and they must be able
   * to start again to answer disputes.
   */
  static void waiveStandby(Handle handle) {
    handle.execute("UPDATE commit_mark SET standby_waived = TRUE");
  }

  static boolean isStandbyWaived(Handle handle) {
    return handle.select("SELECT standby_waived FROM commit_mark").mapTo(boolean.class).one();
  }

  static void accept(Handle handle, DatabaseCopy copy) {
    handle.execute("UPDATE commit_mark SET checked_copy = ?, " + END_WAIVER, copy.toString());
  }

  static List<String> standbys(Handle handle) {
    return handle
        .select("SELECT standbys FROM commit_mark")
        .mapTo(String.class)
        .one()
        .lines()
        .toList();
  }

  static int noteStandbys(Handle handle, List<String> standbys) {
    return handle.execute(
        "UPDATE commit_mark SET standbys = ?, " + END_WAIVER, String.join("\n", standbys));
  }
}
