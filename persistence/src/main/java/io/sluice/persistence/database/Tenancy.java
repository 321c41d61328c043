package io.sluice.persistence.database;

import org.jdbi.v3.core.Handle;

/** How a process holds its PostgreSQL database: by itself, or as one machine of a cluster. */
enum Tenancy {
  SOLE {
    @Override
    String lockStatement() {
      return "SELECT pg_advisory_lock(" + PostgresSession.LOCK + ")";
    }

    @Override
    void enter(Handle handle, String process) {
      Roster.evictAll(handle);
      CommitMark.claim(handle, process);
    }

    @Override
    CommitMark own(Handle handle, String process) {
      return CommitMark.read(handle);
    }

    @Override
    void touch(Handle handle, String process) {
      CommitMark.claim(handle, process);
    }

    @Override
    void advance(Handle handle, CommitMark confirmed) {
      confirmed.advance(handle);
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
    void enter(Handle handle, String process) {
      // A lone node that has only lost its connection must not come back.
      CommitMark.claim(handle, "");
      handle.execute("INSERT INTO machine VALUES (?, 0, NULL, FALSE)", process);
    }

    @Override
    CommitMark own(Handle handle, String process) {
      long commits =
          handle
              .select("SELECT commits FROM machine WHERE writer = ?", process)
              .mapTo(long.class)
              .findOne()
              .orElseThrow(Roster::evicted);
      return new CommitMark(CommitMark.read(handle).databaseId(), commits, process);
    }

    @Override
    void touch(Handle handle, String process) {
      handle.execute("UPDATE machine SET commits = commits WHERE writer = ?", process);
    }

    @Override
    void advance(Handle handle, CommitMark confirmed) {
      String update = "UPDATE machine SET commits = commits + 1 WHERE commits = ? AND writer = ?";
      if (handle.execute(update, confirmed.commits(), confirmed.writer()) != 1) {
        throw Roster.evicted();
      }
    }
  };

  /** Once it returns, no transaction of this process's last session can still commit. */
  abstract String lockStatement();

  /** Shuts out every earlier process that cannot share the database with this one. */
  abstract void enter(Handle handle, String process);

  /** The mark that this process's commits advance. */
  abstract CommitMark own(Handle handle, String process);

  /** A write that changes nothing. */
  abstract void touch(Handle handle, String process);

  /** Fails if the process has been shut out. */
  abstract void advance(Handle handle, CommitMark confirmed);
}
