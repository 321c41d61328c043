package io.sluice.persistence.database;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Optional;
import org.jdbi.v3.core.Handle;

/**
 * How many commits each process has made on PostgreSQL. A process's count tells whether a commit
 * that got no answer took place, and it cannot commit without its row.
 */
final class CommitCounts {
  static final String TABLE = "commit_count";
  static final String FINAL_TABLE = "final_count";

  private static final int FINAL_COUNTS_KEPT = 1000;

  private static final String COUNT_OF =
      "(SELECT commits FROM commit_count WHERE writer = %s ORDER BY commits DESC LIMIT 1)";

  /** The number of commits of every process that the database has had. */
  static final String TOTAL =
      """
      ((SELECT commits FROM commit_mark)
        + (SELECT COALESCE(SUM(machine.commits + COALESCE(%s, 0)), 0) FROM machine))
      """
          .formatted(COUNT_OF.formatted("machine.writer"));

  /**
   * An upsert always goes by the index. An UPDATE would be planned while the table is one page, and
   * go on to scan all of it as a dump makes it grow.
   */
  private static final String ADVANCE =
      """
      INSERT INTO commit_count VALUES (?, ?)
      ON CONFLICT (writer, commits) DO UPDATE SET commits = commit_count.commits + 1
      RETURNING commits
      """;

  /** The message changes no data, but makes the statement's commit wait for the standby. */
  private static final String CONFIRM_OTHERS =
      """
      SELECT others,
        CASE WHEN (others IS NULL OR others > %%s) AND current_setting('synchronous_standby_names') <> ''
          THEN pg_logical_emit_message(TRUE, 'sluice', '') END
      FROM (SELECT %s - %s AS others OFFSET 0) AS counted
      """
          .formatted(TOTAL, COUNT_OF.formatted("current_setting('application_name')"));

  private CommitCounts() {}

  /** Empty if the process has been shut out. */
  static Optional<Long> of(Handle handle, String process) {
    return handle.select("SELECT " + COUNT_OF.formatted("?"), process).mapTo(Long.class).findOne();
  }

  /**
   * A process's count, even if it has been shut out. It is 0 for a process that the database has
   * never had, and empty if its count may have been forgotten.
   */
  static Optional<Long> everOf(Handle handle, String process) {
    return handle
        .select(
            """
            SELECT COALESCE(%s,
              (SELECT MAX(commits) FROM final_count WHERE writer = ?),
              (SELECT 0 FROM final_count HAVING COUNT(*) < ?))
            """
                .formatted(COUNT_OF.formatted("?")),
            process,
            process,
            FINAL_COUNTS_KEPT)
        .mapTo(Long.class)
        .findOne();
  }

  static void forgetOldest(Handle handle) {
    handle.execute(
        "DELETE FROM final_count WHERE id IN (SELECT id FROM final_count ORDER BY id DESC OFFSET ?)",
        FINAL_COUNTS_KEPT);
  }

  /** Counts the commit under way as the process's first. */
  static void begin(Handle handle, String process) {
    handle.execute("INSERT INTO commit_count VALUES (?, 1)", process);
  }

  /**
   * Counts one more commit. False if the process has been shut out: the transaction must then be
   * undone.
   */
  static boolean advance(Handle handle, String process, long from) {
    return handle.select(ADVANCE, process, from).mapTo(long.class).one() > from;
  }

  /**
   * Returns once the synchronous standby has every commit of other processes that is visible now.
   * One becomes visible early if its wait is cancelled, its backend is ended or the server
   * restarts.
   *
   * @param handle outside a transaction
   * @param confirmed how many of them the standby is known to have
   * @return their number, or nothing if this process has been shut out
   */
  static Optional<Long> confirmOthers(Handle handle, long confirmed) throws SQLException {
    // Not prepared, so that it is planned for the table's size of the moment.
    try (Statement statement = handle.getConnection().createStatement();
        ResultSet row =
            statement.executeQuery(CONFIRM_OTHERS.formatted(Long.toString(confirmed)))) {
      SqlErrors.requireNoWarning(statement.getWarnings());
      row.next();
      long others = row.getLong(1);
      return row.wasNull() ? Optional.empty() : Optional.of(others);
    }
  }
}
