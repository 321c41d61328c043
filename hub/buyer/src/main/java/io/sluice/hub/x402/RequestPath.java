package io.sluice.hub.x402;

import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A request's path, normalized to the one spelling that the upstream is given.
 *
 * @param segments as every server reads them
 * @param names as the most forgiving server might read them: decoded repeatedly, in lower case, and
 *     without the endings that some servers drop, such as {@code ;jsessionid}
 */
public record RequestPath(List<String> segments, boolean endsWithSlash, List<Name> names) {
  private static final Pattern ESCAPES = Pattern.compile("(?:%[0-9A-Fa-f]{2})+");
  private static final Pattern ESCAPE_OR_UNSAFE =
      Pattern.compile("%[0-9A-Fa-f]{2}|[^A-Za-z0-9._~!$&'()*+,;=:@-]");
  private static final Pattern UNRESERVED = Pattern.compile("[A-Za-z0-9._~-]");
  private static final Pattern BROKEN_ESCAPE = Pattern.compile("%(?![0-9A-Fa-f]{2})");
  private static final Pattern UNPRINTABLE = Pattern.compile("[^!-~]|" + BROKEN_ESCAPE);
  private static final Pattern FORBIDDEN = Pattern.compile("\\p{Cc}|%[uU][0-9A-Fa-f]{4}");
  private static final Pattern INVISIBLE = Pattern.compile("\\p{Cf}");
  private static final Pattern SEPARATOR = Pattern.compile("[/\\\\]");
  private static final Pattern END_OF_NAME = Pattern.compile("[;?#]|::");
  private static final int MOST_DECODINGS = 4;

  /**
   * One name in a segment, which has several if it holds an escaped slash. The text is empty if a
   * server may drop all of it.
   */
  public record Name(int segment, String text) {}

  /**
   * Throws {@link IllegalArgumentException} for a path that different servers could resolve
   * differently.
   */
  public static RequestPath parse(String raw) {
    if (!raw.startsWith("/") || BROKEN_ESCAPE.matcher(raw).find()) {
      throw new IllegalArgumentException(
          "a path starts with /, and has two hex digits after each %");
    }
    List<String> segments = new ArrayList<>();
    boolean endsWithSlash = true;
    for (String part : raw.split("/", -1)) {
      String segment = normalized(part);
      endsWithSlash = segment.isEmpty() || segment.equals(".") || segment.equals("..");
      if (!endsWithSlash) {
        segments.add(segment);
      } else if (segment.equals("..")) {
        if (segments.isEmpty()) {
          throw new IllegalArgumentException("the path leads above the root");
        }
        segments.remove(segments.size() - 1);
      }
    }
    return new RequestPath(
        List.copyOf(segments),
        endsWithSlash,
        IntStream.range(0, segments.size())
            .boxed()
            .flatMap(i -> namesIn(segments.get(i)).map(name -> new Name(i, name)))
            .toList());
  }

  /** A query, with what cannot stand in a request line escaped. */
  public static String printable(String query) {
    return UNPRINTABLE.matcher(query).replaceAll(found -> escaped(found.group()));
  }

  /** The target of a request line. */
  public String withQuery(@Nullable String query) {
    return this + (query == null ? "" : "?" + printable(query));
  }

  /** Whether the name at this index is the last of its segment. */
  public boolean endsSegment(int name) {
    return name + 1 == names.size() || names.get(name + 1).segment() != names.get(name).segment();
  }

  @Override
  public String toString() {
    return "/" + String.join("/", segments) + (endsWithSlash && !segments.isEmpty() ? "/" : "");
  }

  private static String normalized(String segment) {
    return ESCAPE_OR_UNSAFE
        .matcher(segment)
        .replaceAll(
            found -> {
              String text = found.group();
              if (!text.startsWith("%")) {
                return escaped(text);
              }
              String meant = Character.toString(HexFormat.fromHexDigits(text, 1, 3));
              return UNRESERVED.matcher(meant).matches() ? meant : text.toUpperCase(Locale.ROOT);
            });
  }

  static String escaped(String text) {
    return HexFormat.of()
        .withPrefix("%")
        .withUpperCase()
        .formatHex(text.getBytes(StandardCharsets.UTF_8));
  }

  private static Stream<String> namesIn(String segment) {
    String text = fullyDecoded(segment);
    if (FORBIDDEN.matcher(text).find()
        || (SEPARATOR.matcher(text).find() && END_OF_NAME.matcher(text).find())) {
      throw ambiguous();
    }
    return Stream.of(SEPARATOR.split(text, -1)).map(RequestPath::nameOf);
  }

  private static String fullyDecoded(String segment) {
    String text = decoded(segment);
    // Bytes that are no UTF-8, such as an overlong dot.
    if (text.indexOf('\uFFFD') >= 0) {
      throw ambiguous();
    }
    for (int round = 0; round < MOST_DECODINGS; round++) {
      String next =
          decoded(
              Normalizer.normalize(INVISIBLE.matcher(text).replaceAll(""), Normalizer.Form.NFKD));
      if (next.equals(text)) {
        return text;
      }
      text = next;
    }
    throw ambiguous();
  }

  private static String decoded(String text) {
    return ESCAPES
        .matcher(text)
        .replaceAll(
            found ->
                Matcher.quoteReplacement(URLDecoder.decode(found.group(), StandardCharsets.UTF_8)));
  }

  private static String nameOf(String piece) {
    String name = END_OF_NAME.split(piece, -1)[0].replace('+', ' ').strip();
    int end = name.length();
    while (end > 0 && (name.charAt(end - 1) == '.' || name.charAt(end - 1) == ' ')) {
      end--;
    }
    if (end == 0 && name.length() > 1) {
      throw ambiguous();
    }
    return name.substring(0, end)
        .toUpperCase(Locale.ROOT)
        .toLowerCase(Locale.ROOT)
        .replace("\u0307", "");
  }

  private static IllegalArgumentException ambiguous() {
    return new IllegalArgumentException(
        "servers differ on where this path leads: it hides a dot segment, a control character or bytes that are no UTF-8");
  }
}
