package io.sluice.protocol.value;

import java.time.Instant;

/** Block timestamps as they are signed, sent and stored: whole seconds that fit in 40 bits. */
public final class BlockTimes {
  private static final long LIMIT = 1L << 40;

  private BlockTimes() {}

  public static Instant ofSeconds(long seconds) {
    if (seconds < 0 || seconds >= LIMIT) {
      throw new IllegalArgumentException("a timestamp must be between 0 and 2^40 - 1 seconds");
    }
    return Instant.ofEpochSecond(seconds);
  }
}
