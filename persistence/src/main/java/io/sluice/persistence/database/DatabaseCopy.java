package io.sluice.persistence.database;

import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jdbi.v3.core.Handle;

/**
 * Tells a database from its copies. A restart or a crash recovery changes nothing of it.
 *
 * @param origin the server's system identifier, and the object ids that loading a dump changes
 * @param timeline rises with each promotion, and each recovery from an archive
 */
record DatabaseCopy(String origin, long timeline) {
  private static final Pattern FORM = Pattern.compile("(\\S+)@([0-9]{1,10})");

  /**
   * The last checkpoint's timeline lags after a promotion, and the name of the log file does not.
   */
  private static final String TIMELINE = "SELECT left(pg_walfile_name(pg_current_wal_lsn()), 8)";

  private static final String ORIGIN =
      """
      SELECT concat_ws('/', system_identifier, oid, 'commit_mark'::regclass::oid)
      FROM pg_control_system(), pg_database WHERE datname = current_database()
      """;

  /** Reads which copy a primary holds. */
  static DatabaseCopy of(Handle handle) {
    return new DatabaseCopy(handle.select(ORIGIN).mapTo(String.class).one(), timelineOf(handle));
  }

  static long timelineOf(Handle handle) {
    return Long.parseLong(handle.select(TIMELINE).mapTo(String.class).one(), 16);
  }

  static Optional<DatabaseCopy> parse(String text) {
    Matcher parts = FORM.matcher(text);
    return parts.matches()
        ? Optional.of(new DatabaseCopy(parts.group(1), Long.parseLong(parts.group(2))))
        : Optional.empty();
  }

  /** What a standby of this one becomes when it is promoted. */
  DatabaseCopy promoted() {
    return new DatabaseCopy(origin, timeline + 1);
  }

  boolean hasReplaced(DatabaseCopy other) {
    return origin.equals(other.origin) && timeline > other.timeline;
  }

  @Override
  public String toString() {
    return origin + "@" + timeline;
  }
}
