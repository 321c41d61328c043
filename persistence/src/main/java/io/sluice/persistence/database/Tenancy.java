package io.sluice.persistence.database;

import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import java.sql.SQLException;
import org.jdbi.v3.core.Handle;

/** How a process holds its PostgreSQL database: by itself, or as one machine of a cluster. */
enum Tenancy {
  SOLE {
    @Override
    String lockStatement() {
      return "SELECT pg_advisory_lock(" + PostgresSession.LOCK + ")";
    }

    @Override
    void enter(Handle handle, String process, DatabaseUrl url) {
      MachineTable.evictAll(handle);
      handle.execute("UPDATE commit_mark SET writer = ?", process);
    }

    @Override
    RefusedException shutOut() {
      return Reason.STORAGE_FAILED.exception(
          "another process has used it meanwhile, so what this one remembers is out of date");
    }
  },

  SHARED {
    /** A machine that is paused in mid-commit must not hold its rows against the others. */
    @Override
    String lockStatement() {
      return """
          SET idle_in_transaction_session_timeout = '3s';
          SELECT pg_advisory_lock_shared(%d),
            pg_advisory_lock(hashtextextended(current_setting('application_name'), 0))
          """
          .formatted(PostgresSession.LOCK);
    }

    @Override
    void enter(Handle handle, String process, DatabaseUrl url) throws SQLException {
      // After a promotion the cluster runs without a standby for a while, and must not shrink.
      if (!MachineTable.isInUse(handle) && !CommitMark.isStandbyWaived(handle)) {
        ServerChecks.requireStandby(handle, url);
      }
      // A lone node that has only lost its connection must not come back.
      MachineTable.remove(
          handle, handle.select("SELECT writer FROM commit_mark").mapTo(String.class).one());
      handle.execute("UPDATE commit_mark SET writer = ''");
    }

    @Override
    RefusedException shutOut() {
      return Reason.STORAGE_FAILED.exception(
          "the cluster has gone on without this machine, which must start again to rejoin it");
    }
  };

  /** Once it returns, no transaction of this process's last session can still commit. */
  abstract String lockStatement();

  /** Shuts out every earlier process that cannot share the database with this one. */
  abstract void enter(Handle handle, String process, DatabaseUrl url) throws SQLException;

  abstract RefusedException shutOut();
}
