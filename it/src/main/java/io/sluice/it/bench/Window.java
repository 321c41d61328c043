package io.sluice.it.bench;

import java.time.Duration;
import java.util.Map;
import org.HdrHistogram.Histogram;

/**
 * The payments that ended in a measured time. The histograms are in microseconds since each began.
 *
 * @param settled until it was co-signed on both channels
 * @param secret until the payer had the secret
 * @param refusedByPayer until its payer refused it as retryable
 * @param refusedByHub until the payer heard that the hub had
 * @param processorTimes what each process used meanwhile
 * @param pace see {@link SigningRate}
 */
record Window(
    Duration length,
    Histogram settled,
    Histogram secret,
    Histogram refusedByPayer,
    Histogram refusedByHub,
    Map<String, Duration> processorTimes,
    double pace) {
  long payments() {
    return settled.getTotalCount();
  }

  double perSecond() {
    return payments() / (length.toNanos() / 1e9);
  }
}
