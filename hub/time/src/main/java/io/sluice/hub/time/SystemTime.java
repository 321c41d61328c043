package io.sluice.hub.time;

import java.time.Clock;
import java.time.Duration;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.Semaphore;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/** Real time. Its threads end while they have nothing to do, so it needs no closing. */
final class SystemTime implements TimeSource {
  /** More than one, so that an application's slow wallet does not hold up every timer. */
  private static final int TIMER_THREADS = 3;

  private static final int WORKERS = Math.max(2, Runtime.getRuntime().availableProcessors());

  private final Clock clock;
  private final ScheduledThreadPoolExecutor timers =
      new ScheduledThreadPoolExecutor(TIMER_THREADS, work -> daemon(work, "sluice-timer"));

  private final ThreadPoolExecutor workers =
      new ThreadPoolExecutor(
          WORKERS,
          WORKERS,
          1,
          TimeUnit.MINUTES,
          new LinkedBlockingQueue<>(),
          work -> daemon(work, "sluice-worker"));

  SystemTime(Clock clock) {
    workers.allowCoreThreadTimeOut(true);
    this.clock = clock;
    timers.setRemoveOnCancelPolicy(true);
    timers.setKeepAliveTime(1, TimeUnit.MINUTES);
    timers.allowCoreThreadTimeOut(true);
  }

  @Override
  public Clock clock() {
    return clock;
  }

  @Override
  public long nanoTime() {
    return System.nanoTime();
  }

  @Override
  public Cancellable schedule(Duration delay, Runnable task) {
    ScheduledFuture<?> timer =
        timers.schedule(task, TimeUnit.NANOSECONDS.convert(delay), TimeUnit.NANOSECONDS);
    return () -> timer.cancel(false);
  }

  @Override
  public void await(Semaphore wakeUp, Duration limit) throws InterruptedException {
    wakeUp.tryAcquire(TimeUnit.NANOSECONDS.convert(limit), TimeUnit.NANOSECONDS);
  }

  @Override
  public Executor workers() {
    return workers;
  }

  static Thread daemon(Runnable work, String name) {
    Thread thread = new Thread(work, name);
    thread.setDaemon(true);
    return thread;
  }
}
