package io.sluice.persistence.database;

import java.sql.SQLException;
import java.util.List;
import java.util.Optional;
import org.jdbi.v3.core.Handle;

/** Refuses a PostgreSQL server that could lose a confirmed commit, or cannot take one. */
final class ServerChecks {
  static final String IS_STANDBY = "the server is a read-only standby";

  /** Our own sessions pin synchronous_commit, so this looks at what they would have had. */
  private static final String FIRST_FAULT =
      """
      SELECT CASE
        WHEN pg_is_in_recovery() THEN '%s'
        WHEN current_setting('transaction_read_only') = 'on' THEN 'the database is read-only'
        WHEN current_setting('fsync') = 'off'
          THEN 'fsync is off, so a power cut could lose confirmed writes'
        WHEN reset_val = 'off'
          THEN 'synchronous_commit is off, so a crash could lose confirmed writes'
        WHEN reset_val IN ('local', 'remote_write') AND current_setting('synchronous_standby_names') <> ''
          THEN 'synchronous_commit is ' || reset_val || ', so the standby could lack confirmed writes'
        WHEN current_setting('server_encoding') <> 'UTF8' THEN 'its encoding is not UTF8'
      END
      FROM pg_settings WHERE name = 'synchronous_commit'
      """
          .formatted(IS_STANDBY);

  /** What the server calls itself as a standby. Only a privileged role sees primary_conninfo. */
  private static final String OWN_NAME =
      """
      SELECT lower(COALESCE(
        (SELECT substring(setting FROM 'application_name *= *''?([^ '']+)')
          FROM pg_settings WHERE name = 'primary_conninfo'),
        current_setting('cluster_name')))
      """;

  private ServerChecks() {}

  static void require(Handle handle) throws SQLException {
    Optional<String> fault = handle.select(FIRST_FAULT).mapTo(String.class).findOne();
    if (fault.isPresent()) {
      throw new SQLException(fault.get());
    }
    Optional<String> name = named(handle).indiscriminate();
    if (name.isPresent()) {
      throw new SQLException(
          ("synchronous_standby_names holds '%s', so a backup tool or another replica could confirm"
                  + " a write that the standby lacks: give the standby a cluster_name, and list that")
              .formatted(name.get()));
    }
  }

  /**
   * Refuses a cluster's database that has no synchronous standby, since the cluster would survive
   * the loss of any machine but that one. A cluster that is all on one machine needs no standby.
   */
  static void requireStandby(Handle handle, DatabaseUrl url) throws SQLException {
    if (url.requiresStandby()
        && named(handle).names().isEmpty()
        && !(url.isLocal() && StandbyNames.TOOLS.containsAll(connected(handle)))) {
      throw new SQLException(
          "a cluster needs a synchronous standby, and synchronous_standby_names is empty."
              + " To go without one, add requireStandby=false to the URL");
    }
  }

  /** The standbys that have every commit which is confirmed now. */
  static List<String> indispensableStandbys(Handle handle) {
    StandbyNames standbys = named(handle);
    return standbys.names().isEmpty()
        ? List.of()
        : standbys.indispensable(ownName(handle), connected(handle));
  }

  /**
   * Whether the server was one of these standbys until its promotion. A restored copy of a standby
   * has never streamed, and does not count.
   */
  static boolean wasStandby(Handle handle, List<String> names) {
    return names.contains(ownName(handle))
        && handle.select("SELECT pg_last_wal_receive_lsn() IS NOT NULL").mapTo(boolean.class).one();
  }

  private static StandbyNames named(Handle handle) {
    return StandbyNames.parse(
        handle.select("SHOW synchronous_standby_names").mapTo(String.class).one());
  }

  private static String ownName(Handle handle) {
    return handle.select(OWN_NAME).mapTo(String.class).one();
  }

  private static List<String> connected(Handle handle) {
    return handle
        .select("SELECT lower(application_name) FROM pg_stat_replication")
        .mapTo(String.class)
        .list();
  }
}
