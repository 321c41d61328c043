package io.sluice.it.bench;

import io.sluice.hub.time.Cancellable;
import io.sluice.hub.time.TimeSource;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.ZoneOffset;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * One clock for many nodes, which runs as usual and is also moved on. A node's timers wait while it
 * sleeps, as those of a suspended machine do, so an idle node costs next to nothing.
 */
final class WeekClock implements AutoCloseable {
  private final ScheduledThreadPoolExecutor timers = new ScheduledThreadPoolExecutor(2);
  private final ExecutorService workers = Executors.newFixedThreadPool(2);
  private volatile Duration ahead = Duration.ZERO;

  WeekClock() {
    timers.setRemoveOnCancelPolicy(true);
    timers.setRejectedExecutionHandler((task, stopped) -> {});
  }

  /** One node's time. */
  final class OfNode implements TimeSource {
    private final Set<Timer> pending = new HashSet<>();
    private boolean awake = true;

    private final class Timer {
      private final long due;
      private final Runnable task;
      private @Nullable ScheduledFuture<?> armed;

      Timer(long due, Runnable task) {
        this.due = due;
        this.task = task;
      }

      void arm() {
        disarm();
        armed = timers.schedule(this::fire, due - nanoTime(), TimeUnit.NANOSECONDS);
      }

      void disarm() {
        if (armed != null) {
          armed.cancel(false);
        }
      }

      private void fire() {
        if (remove(this)) {
          task.run();
        }
      }
    }

    @Override
    public Clock clock() {
      InstantSource source = WeekClock.this::now;
      return source.withZone(ZoneOffset.UTC);
    }

    @Override
    public long nanoTime() {
      return System.nanoTime() + ahead.toNanos();
    }

    @Override
    public Executor workers() {
      return workers;
    }

    @Override
    public synchronized Cancellable schedule(Duration delay, Runnable task) {
      Timer timer = new Timer(nanoTime() + delay.toNanos(), task);
      pending.add(timer);
      if (awake) {
        timer.arm();
      }
      return () -> remove(timer);
    }

    /** Also after a move: it fires once each timer that has fallen due. */
    synchronized void wake() {
      awake = true;
      pending.forEach(Timer::arm);
    }

    synchronized void sleep() {
      awake = false;
      pending.forEach(Timer::disarm);
    }

    private synchronized boolean remove(Timer timer) {
      timer.disarm();
      return pending.remove(timer);
    }
  }

  Instant now() {
    return Instant.now().plus(ahead);
  }

  synchronized void move(Duration time) {
    ahead = ahead.plus(time);
  }

  @Override
  public void close() {
    timers.shutdownNow();
    workers.shutdown();
  }
}
