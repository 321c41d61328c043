package io.sluice.it.bench;

import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.value.Bytes32;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.security.SecureRandom;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;

/**
 * How fast the machine signs while a window is measured, by processor time. On a shared host that
 * drifts, and two windows compare fairly only at a like pace.
 */
final class SigningRate {
  private static final int SIGNATURES_PER_SAMPLE = 20;
  private static final long MILLIS_BETWEEN_SAMPLES = 500;

  private final ScheduledExecutorService sampler =
      Executors.newSingleThreadScheduledExecutor(
          work -> {
            Thread thread = new Thread(work, "pace");
            thread.setDaemon(true);
            return thread;
          });
  private final PrivateKey key = PrivateKey.random(new SecureRandom());
  private long signatures;
  private long nanos;

  @SuppressWarnings("FutureReturnValueIgnored") // Signing cannot fail.
  SigningRate() {
    sampler.scheduleAtFixedRate(this::sample, 0, MILLIS_BETWEEN_SAMPLES, TimeUnit.MILLISECONDS);
  }

  /** Gives the signatures a second. */
  synchronized double stop() {
    sampler.shutdownNow();
    sample();
    return signatures / (nanos / 1e9);
  }

  private synchronized void sample() {
    ThreadMXBean threads = ManagementFactory.getThreadMXBean();
    long before = threads.getCurrentThreadCpuTime();
    for (int i = 0; i < SIGNATURES_PER_SAMPLE; i++) {
      key.sign(Bytes32.ZERO);
    }
    nanos += threads.getCurrentThreadCpuTime() - before;
    signatures += SIGNATURES_PER_SAMPLE;
  }
}
