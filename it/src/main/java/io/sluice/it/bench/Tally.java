package io.sluice.it.bench;

import java.time.Duration;
import org.HdrHistogram.Histogram;

/** Counts the payments of all pairs, and times those that end while it is measuring. */
final class Tally {
  private final Histogram latencyMicros = new Histogram(3);
  private long started;
  private long succeeded;
  private long failed;
  private long measuringSince;
  private boolean measuring;
  private boolean stopped;
  private Duration measured = Duration.ZERO;

  /**
   * What a run gave.
   *
   * @param latencyMicros of each payment that ended in the measured time
   * @param payments that succeeded, the warm-up's too
   */
  record Result(Histogram latencyMicros, Duration measured, long payments, long failed) {}

  synchronized void onStart() {
    started++;
  }

  /** Whether another payment should take its place. */
  synchronized boolean onSuccess(long startNanos) {
    succeeded++;
    if (measuring) {
      latencyMicros.recordValue((System.nanoTime() - startNanos) / 1_000);
    }
    return !stopped;
  }

  synchronized boolean onFailure() {
    failed++;
    return !stopped;
  }

  synchronized void startMeasuring() {
    measuring = true;
    measuringSince = System.nanoTime();
  }

  synchronized void stop() {
    measured = Duration.ofNanos(System.nanoTime() - measuringSince);
    measuring = false;
    stopped = true;
  }

  synchronized boolean hasMeasuredAny() {
    return latencyMicros.getTotalCount() > 0;
  }

  synchronized boolean isDrained() {
    return started == succeeded + failed;
  }

  synchronized Result result() {
    return new Result(latencyMicros, measured, succeeded, failed);
  }
}
