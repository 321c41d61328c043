package io.sluice.persistence.database;

/** What a {@link Database} shares with its backend. */
record Queues(JobQueue writes, JobQueue reads, DatabaseHealth health) {
  Queues() {
    this(new JobQueue(), new JobQueue(), new DatabaseHealth());
  }
}
