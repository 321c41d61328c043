package io.sluice.persistence.database;

import java.util.List;
import org.jdbi.v3.core.Handle;

/**
 * The processes that may write to a database. It decides who founds a cluster, so that there are
 * never two on one database, and it shuts out those that the cluster has given up.
 */
public final class MachineTable {
  static final String TABLE = "machine";

  private static final String SELF = "writer = current_setting('application_name')";
  private static final String CONNECTED =
      "EXISTS (SELECT 1 FROM pg_stat_activity WHERE application_name = writer)";

  private MachineTable() {}

  /**
   * Names this process, and gives the members that it can join. If there are none it has founded
   * the cluster, and whoever belonged to an earlier one can write no more.
   */
  public static List<String> enrol(Handle handle, String member) {
    CommitMark.lock(handle);
    List<String> members =
        handle
            .select("SELECT member FROM machine WHERE joined AND " + CONNECTED)
            .mapTo(String.class)
            .list();
    if (members.isEmpty()) {
      evictWhere(handle, "NOT " + SELF + " AND (member IS NOT NULL OR NOT " + CONNECTED + ")");
    }
    handle.execute(
        "UPDATE machine SET member = ?, joined = ? WHERE " + SELF, member, members.isEmpty());
    return members;
  }

  /** Whether there is a cluster of which no machine is connected. */
  public static boolean isDeserted(Handle handle) {
    return handle
        .select("SELECT COALESCE(NOT bool_or(" + CONNECTED + "), FALSE) FROM machine WHERE joined")
        .mapTo(boolean.class)
        .one();
  }

  public static int markJoined(Handle handle) {
    return handle.execute("UPDATE machine SET joined = TRUE WHERE " + SELF);
  }

  /** Shuts a member out. This waits for a commit that the member has under way. */
  static int evict(Handle handle, String member) {
    return evictWhere(handle, "member = ?", member);
  }

  static void evictAll(Handle handle) {
    evictWhere(handle, "TRUE");
  }

  static void add(Handle handle, String process, DatabaseCopy copy) {
    handle.execute(
        "INSERT INTO machine (writer, commits, joined, checked_copy) VALUES (?, 0, FALSE, ?)",
        process,
        copy.toString());
    CommitCounts.begin(handle, process);
  }

  static void remove(Handle handle, String process) {
    evictWhere(handle, "writer = ?", process);
  }

  static boolean isInUse(Handle handle) {
    return handle
        .select("SELECT EXISTS (SELECT 1 FROM machine WHERE " + CONNECTED + ")")
        .mapTo(boolean.class)
        .one();
  }

  /** Notes that this copy has every commit which the process has confirmed. */
  static void noteChecked(Handle handle, String process, DatabaseCopy copy) {
    handle.execute(
        "UPDATE machine SET checked_copy = ? WHERE writer = ?", copy.toString(), process);
  }

  static List<String> yetToCheck(Handle handle, DatabaseCopy copy) {
    return handle
        .select("SELECT writer FROM machine WHERE checked_copy <> ?", copy.toString())
        .mapTo(String.class)
        .list();
  }

  /**
   * Shuts out the matching processes. Their commits stay in the database's total, also those that
   * 0.1.0 counted in the table machine.
   */
  private static int evictWhere(Handle handle, String condition, Object... values) {
    int marks =
        handle.execute(
            """
        WITH gone AS (DELETE FROM machine WHERE %s RETURNING writer, commits),
          counts AS (DELETE FROM commit_count WHERE writer IN (SELECT writer FROM gone)
            RETURNING writer, commits),
          kept AS (INSERT INTO final_count (writer, commits) SELECT writer, commits FROM counts)
        UPDATE commit_mark SET commits = commits
          + (SELECT COALESCE(SUM(commits), 0) FROM gone) + (SELECT COALESCE(SUM(commits), 0) FROM counts)
        """
                .formatted(condition),
            values);
    CommitCounts.forgetOldest(handle);
    return marks;
  }
}
