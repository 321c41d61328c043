package io.sluice.persistence.database;

import java.sql.SQLException;
import java.util.Optional;
import org.jdbi.v3.core.Handle;

/** Refuses a PostgreSQL server that could lose a confirmed commit, or cannot take one. */
final class ServerChecks {
  private static final String FIRST_FAULT =
      """
      SELECT CASE
        WHEN pg_is_in_recovery() THEN 'the server is a read-only standby'
        WHEN current_setting('transaction_read_only') = 'on' THEN 'the database is read-only'
        WHEN current_setting('fsync') = 'off'
          THEN 'fsync is off, so a power cut could lose confirmed writes'
        WHEN current_setting('synchronous_commit') = 'off'
          THEN 'synchronous_commit is off, so a crash could lose confirmed writes'
        WHEN current_setting('synchronous_commit') = 'local'
          AND current_setting('synchronous_standby_names') <> ''
          THEN 'synchronous_commit is local, so the standby could lack confirmed writes'
        WHEN current_setting('server_encoding') <> 'UTF8' THEN 'its encoding is not UTF8'
      END
      """;

  private ServerChecks() {}

  static void require(Handle handle) throws SQLException {
    Optional<String> fault = handle.select(FIRST_FAULT).mapTo(String.class).findOne();
    if (fault.isPresent()) {
      throw new SQLException(fault.get());
    }
  }
}
