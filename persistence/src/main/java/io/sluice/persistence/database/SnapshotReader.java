package io.sluice.persistence.database;

import org.jdbi.v3.core.Handle;

/** Runs reads, each against one snapshot, beside the writer. */
final class SnapshotReader implements Runnable {
  private final JobQueue queue;
  private final GroupWriter writer;
  private final Handle handle;
  private final DatabaseHealth health;

  SnapshotReader(JobQueue queue, GroupWriter writer, Handle handle, DatabaseHealth health) {
    this.queue = queue;
    this.writer = writer;
    this.handle = handle;
    this.health = health;
    handle.execute("SET SESSION CHARACTERISTICS AS TRANSACTION ISOLATION LEVEL SNAPSHOT");
  }

  @Override
  public void run() {
    for (var jobs = queue.take(1); !jobs.isEmpty(); jobs = queue.take(1)) {
      jobs.forEach(this::read);
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The job's own future carries the outcome.
  private void read(Job<?> job) {
    if (health.failure().isEmpty()) {
      try {
        handle.begin();
        job.run(handle);
        handle.rollback();
      } catch (Throwable e) {
        health.fail(e);
      }
    }
    // The snapshot may hold a commit that is still on its way to the disk.
    writer.lastCommit().thenRun(() -> health.failure().ifPresentOrElse(job::refuse, job::complete));
  }
}
