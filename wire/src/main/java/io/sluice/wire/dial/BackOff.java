package io.sluice.wire.dial;

import java.time.Duration;
import java.util.random.RandomGenerator;

/** The pauses between attempts to reach one peer. Jitter keeps a hub's peers out of step. */
final class BackOff {
  static final Duration FIRST = Duration.ofMillis(100);
  static final Duration LONGEST = Duration.ofSeconds(3);

  private long ceilingMillis = FIRST.toMillis();

  Duration next(RandomGenerator random) {
    long millis = random.nextLong(ceilingMillis / 2, ceilingMillis + 1);
    ceilingMillis = Math.min(2 * ceilingMillis, LONGEST.toMillis());
    return Duration.ofMillis(millis);
  }

  /**
   * Resets the pause only if the last attempt was long ago, so that a peer which drops each new
   * link is not dialled in a tight loop.
   */
  void afterQuiet(Duration sinceLastAttempt) {
    if (sinceLastAttempt.compareTo(LONGEST) > 0) {
      ceilingMillis = FIRST.toMillis();
    }
  }
}
