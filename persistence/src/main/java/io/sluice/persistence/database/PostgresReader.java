package io.sluice.persistence.database;

import java.sql.SQLException;
import java.util.List;
import java.util.Optional;
import org.jdbi.v3.core.Handle;

/** Runs reads, each against one snapshot. One that loses its connection waits and runs again. */
final class PostgresReader implements Runnable {
  /** In a cluster, so many reads may share one wait for the standby. */
  private static final int MAX_GROUP = 16;

  private final int number;
  private final Tenancy tenancy;
  private final Queues queues;
  private final CurrentSession sessions;
  private final PostgresWriter writer;
  private final CommitTracker commits;

  PostgresReader(
      int number,
      Tenancy tenancy,
      Queues queues,
      CurrentSession sessions,
      PostgresWriter writer,
      CommitTracker commits) {
    this.number = number;
    this.tenancy = tenancy;
    this.queues = queues;
    this.sessions = sessions;
    this.writer = writer;
    this.commits = commits;
  }

  @Override
  public void run() {
    int limit = tenancy == Tenancy.SHARED ? MAX_GROUP : 1;
    for (var jobs = queues.reads().take(limit);
        !jobs.isEmpty();
        jobs = queues.reads().take(limit)) {
      read(jobs);
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The job's own future carries the outcome.
  private void read(List<Job<?>> jobs) {
    Optional<PostgresSession> session = sessions.await();
    while (session.isPresent() && !ranOn(session.get(), jobs)) {
      session = sessions.await();
    }
    // The snapshot may hold a commit of ours that the standby has not confirmed.
    for (Job<?> job : jobs) {
      writer
          .lastCommit()
          .thenRun(() -> queues.health().failure().ifPresentOrElse(job::refuse, job::complete));
    }
  }

  private boolean ranOn(PostgresSession session, List<Job<?>> jobs) {
    Handle handle = session.reader(number);
    try {
      for (Job<?> job : jobs) {
        runInSnapshot(job, handle);
      }
      if (tenancy == Tenancy.SHARED) {
        commits.confirmOthers(handle);
      }
      return true;
    } catch (Throwable e) {
      if (SqlErrors.in(e).isPresent()) {
        sessions.lose(session, e);
      } else {
        queues.health().fail(e);
      }
      return false;
    }
  }

  /** A read can lose a deadlock to another machine's migration. */
  private static void runInSnapshot(Job<?> job, Handle handle) throws SQLException {
    do {
      job.run(handle.begin());
      Optional<SQLException> lost =
          job.error().filter(SqlErrors::isLostConnection).flatMap(SqlErrors::in);
      if (lost.isPresent()) {
        throw lost.get();
      }
      handle.rollback();
    } while (job.error().filter(SqlErrors::isDeadlock).isPresent());
  }
}
