package io.sluice.api.event;

import java.util.regex.Pattern;

/** A place in the order of a node's events. */
public record EventCursor(long position) {
  /** Before the oldest event that the node has kept. */
  public static final EventCursor OLDEST = new EventCursor(0);

  private static final Pattern DIGITS = Pattern.compile("[0-9]{1,18}");

  public EventCursor {
    if (position < 0) {
      throw malformed();
    }
  }

  public static EventCursor parse(String text) {
    if (!DIGITS.matcher(text).matches()) {
      throw malformed();
    }
    return new EventCursor(Long.parseLong(text));
  }

  @Override
  public String toString() {
    return Long.toString(position);
  }

  private static IllegalArgumentException malformed() {
    return new IllegalArgumentException("expected the cursor of an event, or 0 for the oldest");
  }
}
