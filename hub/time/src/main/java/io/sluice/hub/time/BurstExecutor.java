package io.sluice.hub.time;

import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * Runs a burst of short tasks on few of a pool's threads. One commit answers hundreds of calls, and
 * waking a thread for each costs more than the answers do.
 *
 * <p>A task may still block. While any task is queued one more thread is on its way, so no task
 * waits for another as long as the pool has threads.
 */
public final class BurstExecutor implements Executor {
  private final Executor pool;
  private final Queue<Runnable> tasks = new ConcurrentLinkedQueue<>();
  private final AtomicBoolean threadOnItsWay = new AtomicBoolean();

  public BurstExecutor(Executor pool) {
    this.pool = pool;
  }

  /** Throws what the pool throws, if that takes no more work. */
  @Override
  public void execute(Runnable task) {
    tasks.add(task);
    try {
      addThread();
    } catch (RuntimeException | Error e) {
      if (tasks.remove(task)) {
        throw e;
      }
    }
  }

  private void addThread() {
    if (threadOnItsWay.compareAndSet(false, true)) {
      try {
        pool.execute(this::runAll);
      } catch (RuntimeException | Error e) {
        threadOnItsWay.set(false);
        throw e;
      }
    }
  }

  private void runAll() {
    threadOnItsWay.set(false);
    for (Runnable task = tasks.poll(); task != null; task = tasks.poll()) {
      if (!tasks.isEmpty()) {
        try {
          addThread();
        } catch (RejectedExecutionException e) {
          // The pool is stopping, so this thread runs the rest.
        }
      }
      task.run();
      // As a pool does, so that an interrupt of one task does not reach the next.
      Thread.interrupted();
    }
  }
}
