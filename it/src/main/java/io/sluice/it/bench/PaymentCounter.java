package io.sluice.it.bench;

import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import java.time.Duration;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import org.HdrHistogram.Histogram;

/** Counts the payments of one load, and times those that end in the current window. */
final class PaymentCounter {
  private Histogram settled = new Histogram(3);
  private Histogram secret = new Histogram(3);
  private Histogram payerRefusals = new Histogram(3);
  private Histogram hubRefusals = new Histogram(3);
  private long windowSince = System.nanoTime();
  private long started;
  private long succeeded;
  private long refusedByPayers;
  private long refusedByHub;
  private long failed;
  private final Map<Reason, Failure> firstFailures = new EnumMap<>(Reason.class);

  /** Since the load began, with its warm-up. A refusal is {@code BUSY}; all else has failed. */
  record Totals(long succeeded, long refusedByPayers, long refusedByHub, long failed) {
    long unpaid() {
      return refusedByPayers + refusedByHub + failed;
    }
  }

  synchronized void onStart() {
    started++;
  }

  synchronized void onTakenBack() {
    started--;
  }

  synchronized void onSecret(long startNanos) {
    secret.recordValue(microsSince(startNanos));
  }

  synchronized void onSuccess(long startNanos) {
    succeeded++;
    settled.recordValue(microsSince(startNanos));
  }

  synchronized void onFailure(long startNanos, Failure failure) {
    firstFailures.putIfAbsent(failure.reason(), failure);
    if (failure.reason() != Reason.BUSY) {
      failed++;
      return;
    }

    if (failure.node() == null) {
      refusedByPayers++;
      payerRefusals.recordValue(microsSince(startNanos));
    } else {
      refusedByHub++;
      hubRefusals.recordValue(microsSince(startNanos));
    }
  }

  synchronized boolean hasTimedAny() {
    return settled.getTotalCount() > 0;
  }

  /** Ends the window, and begins the next. */
  synchronized Window endWindow(Map<String, Duration> processorTimes, double pace) {
    long now = System.nanoTime();
    Window ended =
        new Window(
            Duration.ofNanos(now - windowSince),
            settled,
            secret,
            payerRefusals,
            hubRefusals,
            processorTimes,
            pace);
    windowSince = now;
    settled = new Histogram(3);
    secret = new Histogram(3);
    payerRefusals = new Histogram(3);
    hubRefusals = new Histogram(3);
    return ended;
  }

  synchronized boolean isDrained() {
    return started == succeeded + totals().unpaid();
  }

  /** One of each kind. */
  synchronized List<Failure> failures() {
    return List.copyOf(firstFailures.values());
  }

  synchronized Totals totals() {
    return new Totals(succeeded, refusedByPayers, refusedByHub, failed);
  }

  private static long microsSince(long nanos) {
    return (System.nanoTime() - nanos) / 1_000;
  }
}
