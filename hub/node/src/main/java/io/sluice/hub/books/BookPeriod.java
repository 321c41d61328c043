package io.sluice.hub.books;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** From one time up to, but without, another. A null leaves that end open. */
public record BookPeriod(@Nullable Instant from, @Nullable Instant until) {
  boolean has(Instant time) {
    return (from == null || !time.isBefore(from)) && endsAfter(time);
  }

  boolean endsAfter(Instant time) {
    return until == null || time.isBefore(until);
  }

  /** Whether neither of its ends lies between these times. */
  boolean treatsAlike(Instant first, Instant last) {
    return has(first) == has(last) && endsAfter(first) == endsAfter(last);
  }
}
