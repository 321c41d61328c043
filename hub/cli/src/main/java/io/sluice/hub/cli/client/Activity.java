package io.sluice.hub.cli.client;

import java.time.Instant;
import java.time.temporal.ChronoUnit;
import org.jspecify.annotations.Nullable;

/** When something last happened, as a table shows it. */
public final class Activity {
  private Activity() {}

  public static String text(@Nullable Instant time) {
    return time == null ? "-" : time.truncatedTo(ChronoUnit.SECONDS).toString();
  }
}
