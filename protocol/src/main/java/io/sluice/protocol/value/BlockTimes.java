package io.sluice.protocol.value;

import java.time.Instant;

/** Block timestamps as they are signed, sent and stored: whole seconds that fit in 40 bits. */
public final class BlockTimes {
  public static final long MAX_SECONDS = (1L << 40) - 1;

  private BlockTimes() {}

  public static Instant ofSeconds(long seconds) {
    if (seconds < 0 || seconds > MAX_SECONDS) {
      throw new IllegalArgumentException("a timestamp must be between 0 and 2^40 - 1 seconds");
    }
    return Instant.ofEpochSecond(seconds);
  }
}
