package io.sluice.protocol.paste;

import java.util.Locale;
import java.util.regex.Pattern;

/**
 * Takes away what mail and chat programs add to a value: line breaks, quoting marks, invisible
 * characters, quotes, brackets, punctuation and a URI scheme. It never adds or changes a digit, and
 * the value's own parser checks what is left. Where something that it would drop has a meaning, it
 * throws {@link IllegalArgumentException}, whose message never repeats the text.
 */
public final class Pasted {
  private static final int MAX_CHARACTERS = 4000;
  private static final Pattern INVISIBLE = Pattern.compile("[\\p{Cf}\\u034F\\uFE00-\\uFE0F]+");

  /** With the soft break of quoted-printable before it, and a reply's marks after it. */
  private static final Pattern LINE_BREAK = Pattern.compile("=?\\R[\\s\\p{Z}>|]*+");

  private static final Pattern HYPHENATION = Pattern.compile("[-\\u2010](?=\\R)");

  /** A shell that splits a quoted reply leaves its marks between spaces. */
  private static final Pattern SPACE = Pattern.compile("[\\s\\p{Z}][\\s\\p{Z}>|]*+");

  /** Mail programs take what has an at sign for a mail address, and add a link to it. */
  private static final Pattern ADDED_LINK = Pattern.compile("(?<=\\w)<mailto:[^<>]*+>");

  private static final Pattern OWN_SCHEME =
      Pattern.compile("(?i)^(?:(?:web\\+)?sluice|ethereum|mailto):(?://)?");

  private static final Pattern HEX_IN_MORE =
      Pattern.compile("0x\\p{XDigit}{40}[@/?].*|.*[:/=]0x\\p{XDigit}{40}.*");
  private static final Pattern CUT =
      Pattern.compile("[\\p{L}\\p{N}]\\s?(?:\\u2026|\\.\\.\\.)\\s?[\\p{L}\\p{N}]");
  private static final Pattern NO_LETTER_OR_DIGIT = Pattern.compile("[^\\p{L}\\p{Nd}]+");
  private static final Pattern AROUND_A_KEY =
      Pattern.compile("^[\\s\\p{Z}\\p{Pi}\\p{Pf}\\u201E]++|[\\s\\p{Z}\\p{Pi}\\p{Pf}]++$");

  private static final Pattern MADE_TOKEN = Pattern.compile("(sluice_)?\\p{XDigit}{64}");

  private Pasted() {}

  /** An address, or an id or hash that starts with 0x. */
  public static String hex(String text) {
    if (isPlain(text) && !text.startsWith("0X")) {
      return text;
    }
    String bare = word(HYPHENATION.matcher(bounded(text)).replaceAll(""));
    // Such a link may name another chain, or a token's contract before its recipient.
    if (HEX_IN_MORE.matcher(bare).matches()) {
      throw new IllegalArgumentException(
          "this has more than an address, such as a chain, a host or an amount: give only the address that you mean");
    }
    return bare;
  }

  /** One word that starts and ends with a letter or digit, such as 0xADDRESS@host:port. */
  public static String word(String text) {
    if (isPlain(text) && !text.startsWith("0X")) {
      return text;
    }
    if (isShortened(text)) {
      throw new IllegalArgumentException(
          "this is shortened with an ellipsis: copy the whole of it");
    }
    return unwrapped(text);
  }

  /**
   * Only the letters and digits count, in lower case. A checksum must show whether any was lost.
   */
  public static String lettersAndDigits(String text) {
    String kept = isPlain(text) ? text : NO_LETTER_OR_DIGIT.matcher(unwrapped(text)).replaceAll("");
    return kept.toLowerCase(Locale.ROOT);
  }

  /**
   * A key that its owner chose, where any printable ASCII counts. So only what can be no part of
   * one goes, and two different keys never become the same.
   */
  public static String key(String text) {
    return text.chars().allMatch(c -> c > ' ' && c <= '~')
        ? text
        : AROUND_A_KEY.matcher(INVISIBLE.matcher(bounded(text)).replaceAll("")).replaceAll("");
  }

  /** An API token that a node made. Any other is its owner's own choice, and stays as it is. */
  public static String token(String text) {
    if (text.length() > MAX_CHARACTERS
        || text.chars().allMatch(c -> c == '_' || Character.isLetterOrDigit(c))) {
      return text;
    }
    String bare = unwrapped(text);
    return MADE_TOKEN.matcher(bare).matches() ? bare : text;
  }

  /** Whether an ellipsis stands for its middle. */
  public static boolean isShortened(String text) {
    return CUT.matcher(text).find();
  }

  /** The text with no spaces, and nothing but a letter or digit at either end. It may be empty. */
  public static String unwrapped(String text) {
    String joined = INVISIBLE.matcher(bounded(text)).replaceAll("");
    joined = SPACE.matcher(LINE_BREAK.matcher(joined).replaceAll("")).replaceAll("");
    String bare = trimmed(ADDED_LINK.matcher(joined).replaceAll(""));
    bare = trimmed(OWN_SCHEME.matcher(bare).replaceFirst(""));
    return bare.startsWith("0X") ? "0x" + bare.substring(2) : bare;
  }

  private static String trimmed(String text) {
    int start = 0;
    int end = text.length();
    while (start < end && !Character.isLetterOrDigit(text.charAt(start))) {
      start++;
    }
    while (end > start && !Character.isLetterOrDigit(text.charAt(end - 1))) {
      end--;
    }
    return text.substring(start, end);
  }

  private static String bounded(String text) {
    if (text.length() > MAX_CHARACTERS) {
      throw new IllegalArgumentException("this is far too long");
    }
    return text;
  }

  private static boolean isPlain(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (!Character.isLetterOrDigit(text.charAt(i))) {
        return false;
      }
    }
    return true;
  }
}
