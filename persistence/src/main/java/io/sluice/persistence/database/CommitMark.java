package io.sluice.persistence.database;

import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import java.util.Optional;
import java.util.UUID;
import org.jdbi.v3.core.Handle;

/**
 * The row that every commit on PostgreSQL advances. It tells whether a commit that got no answer
 * took place, and whether the database is still the one that confirmed the commits before it.
 *
 * @param databaseId random, and new after each declared recovery
 * @param writer the process that last had the database
 */
record CommitMark(String databaseId, long commits, String writer) {
  static final String TABLE = "commit_mark";

  /**
   * With the commits of every machine. It refuses a database that has no mark, for that must never
   * stand in for one that was lost.
   */
  static CommitMark read(Handle handle) {
    Optional<CommitMark> mark =
        Tables.in(handle).contains(TABLE)
            ? handle
                .select(
                    """
 SELECT database_id, commits + (SELECT COALESCE(SUM(commits), 0) FROM machine), writer
 FROM commit_mark
 """)
                .map(
                    (row, context) ->
                        new CommitMark(row.getString(1), row.getLong(2), row.getString(3)))
                .findOne()
            : Optional.empty();
    return mark.orElseThrow(
        () ->
            Reason.STORAGE_FAILED.exception(
                "it holds no node's data. If that was lost, recover it with PostgreSQL's tools,"
                    + " then run `sluice database recovered`"));
  }

  /** Gives the database a new identity. */
  static CommitMark renew(Handle handle) {
    CommitMark mark = new CommitMark(UUID.randomUUID().toString(), 0, "");
    Roster.evictAll(handle);
    handle.execute("DELETE FROM commit_mark");
    handle.execute("INSERT INTO commit_mark VALUES (?, 0, '')", mark.databaseId());
    return mark;
  }

  static void claim(Handle handle, String writer) {
    handle.execute("UPDATE commit_mark SET writer = ?", writer);
  }

  /** Refuses another database than the one named, or one that has lost commits. */
  void requireAtLeast(String knownId, long knownCommits) {
    if (!databaseId.equals(knownId)) {
      throw Reason.STORAGE_FAILED.exception(
          "it is not the database that this node last used. Check database.url;"
              + " if it is an older copy of that one, run `sluice database recovered`");
    }
    if (commits < knownCommits) {
      throw Reason.STORAGE_FAILED.exception(
          ("it has lost confirmed writes: it is at commit %d, and had reached %d."
                  + " If nothing newer is left, run `sluice database recovered`")
              .formatted(commits, knownCommits));
    }
  }

  CommitMark next() {
    return new CommitMark(databaseId, commits + 1, writer);
  }

  /** Stores the next mark in the place of this one. */
  void advance(Handle handle) {
    String update = "UPDATE commit_mark SET commits = commits + 1 WHERE commits = ? AND writer = ?";
    if (handle.execute(update, commits, writer) != 1) {
      throw overtaken();
    }
  }

  static RefusedException overtaken() {
    return Reason.STORAGE_FAILED.exception(
        "another process has used it meanwhile, so what this one remembers is out of date");
  }
}
