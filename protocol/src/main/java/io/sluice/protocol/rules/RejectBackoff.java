package io.sluice.protocol.rules;

import java.time.Duration;
import java.time.Instant;

/**
 * The consecutive Rejects of one kind of operation, and the tick before which that kind is not
 * offered again.
 */
record RejectBackoff(int rejects, long untilTick, Instant since) {
  static final RejectBackoff NONE = new RejectBackoff(0, 0, Instant.EPOCH);

  private static final int MAX_DOUBLINGS = 5;

  RejectBackoff after(long tick, Instant now) {
    return new RejectBackoff(
        rejects + 1, tick + (1L << Math.min(rejects, MAX_DOUBLINGS)), rejects == 0 ? now : since);
  }

  boolean holds(long tick) {
    return tick < untilTick;
  }

  /** Whether the pause has reached its maximum, and the Rejects still go on. */
  boolean isExhausted() {
    return rejects >= MAX_DOUBLINGS;
  }

  boolean hasLasted(Duration duration, Instant now) {
    return isExhausted() && now.isAfter(since.plus(duration));
  }
}
