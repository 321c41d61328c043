package io.sluice.hub.http;

import java.time.Duration;
import java.util.concurrent.TimeUnit;

/**
 * How much longer a listener will wait for the rest of a request. Time in which it is not waiting,
 * as when the service behind a paywall reads slowly, is not the client's. Not thread-safe.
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

  /** Never past the full time, so a quick start buys no slow end. */
  void earn(int bodyBytes) {
    leftNanos = Math.min(fullNanos, leftNanos + bodyBytes * NANOS_FOR_A_BYTE);
  }

  void renew() {
    leftNanos = fullNanos;
    waiting = false;
  }

  boolean isSpent(long nowNanos) {
    return leftAt(nowNanos) < 0;
  }

  private long leftAt(long nowNanos) {
    return waiting ? leftNanos - (nowNanos - sinceNanos) : leftNanos;
  }
}
