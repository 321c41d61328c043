package io.sluice.persistence.database;

import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;

/** Jobs that wait for a thread. It is bounded, and once closed it only drains. */
final class JobQueue {
  static final int CAPACITY = 65_536;

  private final Queue<Job<?>> jobs = new ArrayDeque<>();
  private final Lock lock = new ReentrantLock();
  private final Condition changed = lock.newCondition();
  private boolean closed;

  void submit(Job<?> job) {
    Failure refusal;
    lock.lock();
    try {
      if (closed) {
        refusal = Reason.STORAGE_FAILED.because("The database is closed");
      } else if (jobs.size() >= CAPACITY) {
        refusal = Reason.BUSY.because(CAPACITY + " requests are waiting for the database");
      } else {
        jobs.add(job);
        changed.signal();
        return;
      }
    } finally {
      lock.unlock();
    }
    job.refuse(refusal);
  }

  /** Waits for a job, and takes up to the limit. Takes none only when closed and drained. */
  List<Job<?>> take(int limit) {
    lock.lock();
    try {
      while (jobs.isEmpty() && !closed) {
        // Only closing may end the database's threads: accepted jobs must get their answer.
        changed.awaitUninterruptibly();
      }
      return remove(limit);
    } finally {
      lock.unlock();
    }
  }

  /** The same, but it may also take none when the time is up. */
  List<Job<?>> poll(int limit, Duration timeout) {
    lock.lock();
    try {
      long nanos = timeout.toNanos();
      while (jobs.isEmpty() && !closed && nanos > 0) {
        nanos = changed.awaitNanos(nanos);
      }
      return remove(limit);
    } catch (InterruptedException onlyClosingEndsTheThread) {
      return List.of();
    } finally {
      lock.unlock();
    }
  }

  /** Closed and drained. */
  boolean isFinished() {
    lock.lock();
    try {
      return closed && jobs.isEmpty();
    } finally {
      lock.unlock();
    }
  }

  private List<Job<?>> remove(int limit) {
    List<Job<?>> taken = new ArrayList<>();
    while (taken.size() < limit && !jobs.isEmpty()) {
      taken.add(jobs.remove());
    }
    return taken;
  }

  void close() {
    lock.lock();
    try {
      closed = true;
      changed.signalAll();
    } finally {
      lock.unlock();
    }
  }
}
