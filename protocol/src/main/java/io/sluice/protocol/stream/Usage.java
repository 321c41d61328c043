package io.sluice.protocol.stream;

/** Totals since a stream opened. */
public record Usage(long seconds, long bytes) {
  /** The largest whole number that every JSON reader keeps exact. */
  public static final long MAX = (1L << 53) - 1;

  public static final Usage NONE = new Usage(0, 0);

  public Usage {
    if (seconds < 0 || bytes < 0 || seconds > MAX || bytes > MAX) {
      throw new IllegalArgumentException("a count must be from 0 to 2^53 - 1");
    }
  }

  public Usage plus(long moreSeconds, long moreBytes) {
    return new Usage(Math.min(MAX, seconds + moreSeconds), Math.min(MAX, bytes + moreBytes));
  }

  public Usage atLeast(Usage other) {
    return new Usage(Math.max(seconds, other.seconds), Math.max(bytes, other.bytes));
  }
}
