package io.sluice.hub.config;

import com.typesafe.config.ConfigException;
import com.typesafe.config.ConfigFactory;
import java.time.Duration;
import java.util.Map;

/** Durations as people write them: 90s, 30m, 2 days. */
public final class Durations {
  private static final Duration LONGEST = Duration.ofDays(3_650);

  private Durations() {}

  /** A bare number is refused, since a guess at its unit could shorten a safety margin. */
  public static Duration parse(String text) {
    String expected = "expected a duration with its unit, such as 90s, 30m, 4h or 2d";
    if (!text.matches("[0-9]{1,12}(\\.[0-9]{1,9})? *[a-z]+")) {
      throw new IllegalArgumentException(expected);
    }
    Duration duration;
    try {
      duration = ConfigFactory.parseMap(Map.of("value", text)).getDuration("value");
    } catch (ConfigException e) {
      throw new IllegalArgumentException(expected, e);
    }
    if (duration.compareTo(LONGEST) > 0) {
      throw new IllegalArgumentException("a duration can be at most " + format(LONGEST));
    }
    return duration;
  }

  /** In the largest unit that divides it. */
  public static String format(Duration duration) {
    long seconds = duration.toSeconds();
    if (duration.toMillisPart() != 0) {
      return duration.toMillis() + "ms";
    } else if (seconds == 0 || seconds % 60 != 0) {
      return seconds + "s";
    } else if (seconds % 3_600 != 0) {
      return duration.toMinutes() + "m";
    }
    return seconds % 86_400 != 0 ? duration.toHours() + "h" : duration.toDays() + "d";
  }
}
