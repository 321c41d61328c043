package io.sluice.hub.http;

import java.time.Duration;
import java.util.concurrent.TimeUnit;

/**
 * How much longer a listener will wait for the rest of a request. Only time in which it waits for
 * the client counts, and not a slow service behind a paywall, for example. Not thread-safe.
 */
final class RequestDeadline {
  private static final long NANOS_FOR_A_BYTE =
      TimeUnit.SECONDS.toNanos(1) / HttpLimits.BYTES_FOR_A_SECOND;

  private final long fullNanos;
  private long leftNanos;
  private long sinceNanos;
  private boolean waiting;

  RequestDeadline(Duration full) {
    fullNanos = full.toNanos();
    leftNanos = fullNanos;
  }

  void startWaiting(long nowNanos) {
    stopWaiting(nowNanos);
    waiting = true;
    sinceNanos = nowNanos;
  }

  void stopWaiting(long nowNanos) {
    leftNanos = leftAt(nowNanos);
    waiting = false;
  }

  /**
   * Body bytes add time, but never past the full limit: a quick start must not allow a slow end.
   */
  void extendFor(int bodyBytes) {
    leftNanos = Math.min(fullNanos, leftNanos + bodyBytes * NANOS_FOR_A_BYTE);
  }

  void reset() {
    leftNanos = fullNanos;
    waiting = false;
  }

  boolean hasPassed(long nowNanos) {
    return leftAt(nowNanos) < 0;
  }

  private long leftAt(long nowNanos) {
    return waiting ? leftNanos - (nowNanos - sinceNanos) : leftNanos;
  }
}
