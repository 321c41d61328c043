package io.sluice.persistence.database;

import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;

/** Jobs that wait for a thread. It is bounded, and once closed it only drains. */
final class JobQueue {
  static final int CAPACITY = 65_536;

  private final Queue<Job<?>> jobs = new ArrayDeque<>();
  private boolean closed;

  void submit(Job<?> job) {
    Failure refusal;
    synchronized (this) {
      if (closed) {
        refusal = Reason.STORAGE_FAILED.because("The database is closed");
      } else if (jobs.size() >= CAPACITY) {
        refusal = Reason.BUSY.because(CAPACITY + " requests are waiting for the database");
      } else {
        jobs.add(job);
        notifyAll();
        return;
      }
    }
    job.refuse(refusal);
  }

  /** Waits for a job, and takes up to the limit. Takes none only when closed and drained. */
  synchronized List<Job<?>> take(int limit) {
    while (jobs.isEmpty() && !closed) {
      try {
        wait();
      } catch (InterruptedException e) {
        // Only closing may end the database's threads: accepted jobs must get their answer.
        continue;
      }
    }
    List<Job<?>> taken = new ArrayList<>();
    while (taken.size() < limit && !jobs.isEmpty()) {
      taken.add(jobs.remove());
    }
    return taken;
  }

  synchronized void close() {
    closed = true;
    notifyAll();
  }
}
