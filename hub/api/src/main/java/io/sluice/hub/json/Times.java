package io.sluice.hub.json;

import io.sluice.protocol.value.BlockTimes;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.time.format.DateTimeParseException;

/** Times in ISO 8601. */
final class Times {
  private Times() {}

  /** A date alone stands for its start, in UTC. */
  static Instant parse(String text) {
    try {
      return text.contains("T")
          ? Instant.parse(text)
          : LocalDate.parse(text).atStartOfDay(ZoneOffset.UTC).toInstant();
    } catch (DateTimeParseException e) {
      throw new IllegalArgumentException(
          "expected a date or a time, such as 2027-01-31 or 2027-01-31T09:00:00Z", e);
    }
  }

  static void checkParameter(Instant time) {
    InvalidField.expect(
        !time.isBefore(Instant.EPOCH) && time.getEpochSecond() <= BlockTimes.MAX_SECONDS,
        "a time from 1970 on, and not ages ahead");
  }
}
