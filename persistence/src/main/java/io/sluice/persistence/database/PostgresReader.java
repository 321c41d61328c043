package io.sluice.persistence.database;

import java.util.Optional;
import org.jdbi.v3.core.Handle;

/** Runs reads, each against one snapshot. One that loses its connection waits and runs again. */
final class PostgresReader implements Runnable {
  private final int number;
  private final Queues queues;
  private final PostgresLink link;
  private final PostgresWriter writer;

  PostgresReader(int number, Queues queues, PostgresLink link, PostgresWriter writer) {
    this.number = number;
    this.queues = queues;
    this.link = link;
    this.writer = writer;
  }

  @Override
  public void run() {
    for (var jobs = queues.reads().take(1); !jobs.isEmpty(); jobs = queues.reads().take(1)) {
      jobs.forEach(this::read);
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The job's own future carries the outcome.
  private void read(Job<?> job) {
    Optional<PostgresSession> session = link.await();
    while (session.isPresent() && !ranOn(session.get(), job)) {
      session = link.await();
    }
    // The snapshot may hold a commit that the standby has not confirmed.
    writer
        .lastCommit()
        .thenRun(() -> queues.health().failure().ifPresentOrElse(job::refuse, job::announce));
  }

  private boolean ranOn(PostgresSession session, Job<?> job) {
    Handle handle = session.reader(number);
    try {
      handle.begin();
      job.run(handle);
      Optional<Throwable> lost = job.error().filter(SqlErrors::isLostConnection);
      if (lost.isPresent()) {
        link.lose(session, lost.get());
        return false;
      }
      handle.rollback();
      return true;
    } catch (Throwable e) {
      if (SqlErrors.in(e).isPresent()) {
        link.lose(session, e);
      } else {
        queues.health().fail(e);
      }
      return false;
    }
  }
}
