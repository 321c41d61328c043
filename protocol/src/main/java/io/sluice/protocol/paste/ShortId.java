package io.sluice.protocol.paste;

import java.util.Locale;
import java.util.regex.Pattern;

/**
 * An id as lists display it, and as people then search for it: its start, and perhaps an ellipsis
 * and its end.
 */
public record ShortId(String start, String end) {
  private static final Pattern ELLIPSIS = Pattern.compile("\\u2026|\\.\\.\\.");

  public static ShortId of(String pasted) {
    String[] parts = ELLIPSIS.split(Pasted.unwrapped(pasted), 2);
    return new ShortId(parts[0], parts.length > 1 ? parts[1] : "");
  }

  /** In lower case, and with 0x even if that was left out. */
  public static ShortId ofHex(String pasted) {
    ShortId id = of(pasted.toLowerCase(Locale.ROOT));
    return id.start.startsWith("0x") ? id : new ShortId("0x" + id.start, id.end);
  }

  public boolean fits(String id) {
    return id.startsWith(start) && id.endsWith(end) && id.length() >= start.length() + end.length();
  }

  /** For an id that starts with 0x, in whichever case it is written. */
  public boolean fitsHex(Object id) {
    return fits(id.toString().toLowerCase(Locale.ROOT));
  }

  @Override
  public String toString() {
    return end.isEmpty() ? start : start + "..." + end;
  }
}
