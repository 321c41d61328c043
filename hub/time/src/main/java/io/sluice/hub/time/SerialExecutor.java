package io.sluice.hub.time;

import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Runs tasks one at a time and in order, so the state that only they touch needs no lock. It owns
 * no thread, and its callers bound the tasks.
 */
public final class SerialExecutor implements Executor {
  private final Scheduler scheduler;
  private final String name;
  private final Queue<Runnable> tasks = new ConcurrentLinkedQueue<>();
  private final AtomicInteger unfinished = new AtomicInteger();

  /** A task that throws is reported to {@link BackgroundWork} under this name. */
  public SerialExecutor(Scheduler scheduler, String name) {
    this.scheduler = scheduler;
    this.name = name;
  }

  @Override
  public void execute(Runnable task) {
    tasks.add(task);
    if (unfinished.getAndIncrement() == 0) {
      scheduler.execute(this::runAll);
    }
  }

  private void runAll() {
    do {
      scheduler.background().run(name, tasks.remove());
    } while (unfinished.decrementAndGet() > 0);
  }
}
