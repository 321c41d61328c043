package io.sluice.hub.time;

import java.time.Clock;
import java.time.Duration;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/** Real time. Its threads end while they have nothing to do, so it needs no closing. */
final class SystemTime implements TimeSource {
  /** More than one, so that an application's slow wallet does not hold up every timer. */
  private static final int THREADS = 3;

  private final Clock clock;
  private final ScheduledThreadPoolExecutor threads =
      new ScheduledThreadPoolExecutor(THREADS, SystemTime::newThread);

  SystemTime(Clock clock) {
    this.clock = clock;
    threads.setRemoveOnCancelPolicy(true);
    threads.setKeepAliveTime(1, TimeUnit.MINUTES);
    threads.allowCoreThreadTimeOut(true);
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
        threads.schedule(task, TimeUnit.NANOSECONDS.convert(delay), TimeUnit.NANOSECONDS);
    return () -> timer.cancel(false);
  }

  private static Thread newThread(Runnable work) {
    Thread thread = new Thread(work, "sluice-scheduler");
    thread.setDaemon(true);
    return thread;
  }
}
