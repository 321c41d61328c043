package io.sluice.hub.chain.rpc;

import io.sluice.hub.time.Backoff;
import io.sluice.hub.time.Scheduler;
import io.sluice.protocol.failure.RefusedException;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/**
 * Repeats a step that talks to a chain, and backs off while it fails. The step blocks, so it has a
 * thread of its own, which nothing else in the node can hold up.
 */
public final class Poller implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Poller.class);
  private static final Duration FIRST_RETRY = Duration.ofMillis(100);
  private static final Duration BUSY_RETRY = Duration.ofSeconds(2);

  private final String name;
  private final EthClient eth;
  private final Scheduler scheduler;
  private final Supplier<Duration> step;
  private final Thread thread;
  private final Semaphore wakeUp = new Semaphore(0);
  private final AtomicLong longestPauseNanos = new AtomicLong(Long.MAX_VALUE);
  private boolean warned;
  private volatile boolean closed;
  private volatile @Nullable String problem;

  /** The step says how long to wait before the next. The poller closes the client. */
  public Poller(String name, EthClient eth, Scheduler scheduler, Supplier<Duration> step) {
    this.name = name + "-" + eth.chainId();
    this.eth = eth;
    this.scheduler = scheduler;
    this.step = step;
    this.thread = new Thread(this::run, this.name);
    thread.setDaemon(true);
  }

  public void start() {
    thread.start();
  }

  /** Cuts the wait short. */
  public void wake() {
    limitPause(Duration.ZERO);
  }

  /** Has the next step begin no later than this long after the one before it has ended. */
  public void limitPause(Duration longest) {
    long nanos = longest.toNanos();
    if (longestPauseNanos.getAndAccumulate(nanos, Math::min) > nanos) {
      wakeUp.release();
    }
  }

  /** Why the last step failed, if it did. */
  public Optional<String> problem() {
    return Optional.ofNullable(problem);
  }

  private void run() {
    int failures = 0;
    Duration usual = Duration.ZERO;
    while (!closed) {
      usual = limited(usual, longestPauseNanos.getAndSet(Long.MAX_VALUE));
      Duration pause;
      try {
        pause = step.get();
        usual = pause;
        failures = 0;
        recovered();
      } catch (RuntimeException e) {
        failed(e);
        // A step that nobody waits for should not hammer a provider that is over its quota.
        Duration longest = Collections.max(List.of(BUSY_RETRY, usual.dividedBy(4)));
        pause = Backoff.endless(FIRST_RETRY, longest).pauseAfter(++failures);
      }
      try {
        await(pause);
      } catch (InterruptedException e) {
        return;
      }
    }
  }

  private void await(Duration pause) throws InterruptedException {
    long began = scheduler.nanoTime();
    while (true) {
      wakeUp.drainPermits();
      Duration left = limited(pause, longestPauseNanos.get()).minus(scheduler.since(began));
      if (left.isNegative() || left.isZero()) {
        return;
      }
      scheduler.pause(left, wakeUp);
    }
  }

  private static Duration limited(Duration pause, long longestNanos) {
    return Duration.ofNanos(Math.min(pause.toNanos(), longestNanos));
  }

  private void recovered() {
    if (problem != null) {
      problem = null;
      LOG.atLevel(warned ? Level.INFO : Level.DEBUG).log("{} works again", name);
      warned = false;
    }
  }

  private void failed(RuntimeException failure) {
    Throwable cause = failure instanceof CompletionException ? failure.getCause() : failure;
    boolean expected = cause instanceof ProviderException || cause instanceof RefusedException;
    // A database's message may quote a statement's values, secrets among them.
    String text =
        cause != null && expected ? cause.getMessage() : "an unexpected " + describe(cause);
    // A block that arrives between two reads can fail one step, which is no news.
    if (!warned && (!expected || problem != null) && !closed) {
      warned = true;
      LOG.warn("{} keeps trying: {}", name, text);
    }
    problem = text;
  }

  private static String describe(@Nullable Throwable failure) {
    return failure == null
        ? "failure"
        : failure.getClass().getName()
            + Arrays.stream(failure.getStackTrace())
                .filter(frame -> frame.getClassName().startsWith("io.sluice."))
                .findFirst()
                .map(frame -> " at " + frame)
                .orElse("");
  }

  /** Returns once the step has ended. */
  @Override
  public void close() {
    closed = true;
    thread.interrupt();
    eth.close();
    try {
      thread.join();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
