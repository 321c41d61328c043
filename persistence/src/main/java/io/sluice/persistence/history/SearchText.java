package io.sluice.persistence.history;

import io.sluice.protocol.paste.Pasted;
import io.sluice.protocol.paste.ShortId;
import java.util.Locale;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * What a user looks for: any part of a memo or a reference, in either case, or the start of an id.
 * An id in hex may lack its 0x, and may be shortened with dots in its middle.
 */
public final class SearchText {
  private static final Pattern HEX_ID =
      Pattern.compile("(?:0x)?([0-9a-f]{4,64})(?:(?:…|\\.{2,3})([0-9a-f]*))?");

  private final String text;
  private final @Nullable String idStart;
  private final String idEnd;
  private final ShortId shown;

  public SearchText(String typed) {
    text = folded(typed.strip());
    Matcher id = HEX_ID.matcher(Pasted.unwrapped(text));
    shown = ShortId.of(text);
    boolean isId = id.matches();
    idStart = isId ? "0x" + id.group(1) : null;
    idEnd = isId ? Objects.requireNonNullElse(id.group(2), "") : "";
  }

  boolean isIn(@Nullable String words) {
    return words != null && folded(words).contains(text);
  }

  /** The id is worked out only if the text could be one. */
  boolean names(Supplier<?> hexId) {
    if (idStart == null) {
      return !shown.end().isEmpty() && shown.fits(folded(hexId.get().toString()));
    }
    String id = hexId.get().toString();
    return (id.startsWith(idStart) && id.endsWith(idEnd)) || (!idEnd.isEmpty() && shown.fits(id));
  }

  private static String folded(String words) {
    return words.toLowerCase(Locale.ROOT);
  }
}
