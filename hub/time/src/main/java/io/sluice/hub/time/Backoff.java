package io.sluice.hub.time;

import java.time.Duration;

/**
 * How often to try, and how long to pause after each failure. The pause doubles from the first to
 * the longest.
 */
public record Backoff(int tries, Duration first, Duration longest) {
  public static Backoff steady(int tries, Duration pause) {
    return new Backoff(tries, pause, pause);
  }

  public static Backoff endless(Duration first, Duration longest) {
    return new Backoff(Integer.MAX_VALUE, first, longest);
  }

  /** The first failure is number 1. */
  public Duration pauseAfter(int failures) {
    Duration doubled = first.multipliedBy(1L << Math.min(failures - 1, 30));
    return doubled.compareTo(longest) < 0 ? doubled : longest;
  }
}
