package io.sluice.hub.paywall;

import io.sluice.hub.x402.RequestPath;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The paths that a route covers: its own, where a placeholder stands for any one segment, and all
 * below it.
 *
 * @param text as it was typed
 * @param shape with {@code *} for each placeholder
 */
public record RoutePath(String text, RequestPath shape) {
  private static final String ANY = "*";

  /** A placeholder as Express, OpenAPI, Next.js or Flask writes it, perhaps with a type. */
  private static final Pattern ONE_SEGMENT =
      Pattern.compile(
          "\\*|:\\w+|\\{[\\w-]+(:(int|str|float|uuid))?}|\\[\\w+]|<((int|str|string|float|uuid|slug):)?\\w+>");

  private static final Pattern ALL_THE_REST =
      Pattern.compile(
          "\\*\\*|\\*\\w+|\\{\\*\\w+}|\\{\\w+(\\.{3}|:path)}|\\[\\.{3}\\w+]|<path:\\w+>");

  /**
   * Signs of other patterns, regular expressions, or lists of paths. A colon after a word, as in
   * /v1/model:predict, is plain text.
   */
  private static final Pattern OTHER_PATTERN =
      Pattern.compile("[*{}\\[\\]<>()|^$]|(?<![\\p{L}\\p{N}]):|\\.\\+|[,\\s]$");

  /**
   * The signs that a route must escape to mean them as plain text. A request has them unescaped.
   */
  private static final Pattern ESCAPED_SIGN = Pattern.compile("(?i)%(24|28|29|2B|2C|3A)");

  /** Throws {@link IllegalArgumentException} for a path that would not mean what it seems to. */
  public static RoutePath parse(String text) {
    List<String> parts = new ArrayList<>();
    String[] typed = text.replaceFirst("/+$", "").split("/", -1);
    for (String part : typed) {
      boolean last = parts.size() == typed.length - 1;
      boolean placeholder =
          ONE_SEGMENT.matcher(part).matches() || (last && ALL_THE_REST.matcher(part).matches());
      parts.add(placeholder ? ANY : literal(part));
    }
    RequestPath shape = RequestPath.parse(String.join("/", parts) + (text.isEmpty() ? "" : "/"));
    if (shape.segments().size() != shape.names().size()
        || shape.names().stream().anyMatch(name -> name.text().isEmpty())
        || shape.toString().matches(".*(;|::|%3F|%23|%3B).*")) {
      throw new IllegalArgumentException(
          "give a plain path, with no query or parameters: it covers every query");
    }
    return new RoutePath(text, shape);
  }

  private static String literal(String part) {
    if (OTHER_PATTERN.matcher(part).find()) {
      throw new IllegalArgumentException(
          "\""
              + part
              + "\" looks like a pattern or a list. A route is one path, and a placeholder is a"
              + " whole segment, as in /users/:id/export. To mean a sign itself, escape it, as %24 for $");
    }
    return ESCAPED_SIGN
        .matcher(part)
        .replaceAll(
            found ->
                Matcher.quoteReplacement(Character.toString(Integer.parseInt(found.group(1), 16))));
  }

  /**
   * Its names as the most forgiving server reads them. Two routes that a server might not tell
   * apart have the same.
   */
  public List<String> names() {
    return shape.names().stream().map(RequestPath.Name::text).toList();
  }

  /** Whether every server takes the path to be within this route. */
  boolean surelyCovers(RequestPath path) {
    List<String> segments = shape.segments();
    if (path.segments().size() < segments.size()) {
      return false;
    }
    for (int i = 0; i < segments.size(); i++) {
      boolean fits =
          segments.get(i).equals(ANY)
              ? !path.names().get(i).text().isEmpty()
                  && (i == segments.size() - 1 || path.endsSegment(i))
              : segments.get(i).equals(path.segments().get(i));
      if (!fits) {
        return false;
      }
    }
    return true;
  }

  /**
   * Whether some server might take the path to be within this route. A server may skip an empty
   * name, ignore an extension, and take several names of one segment as one placeholder's value.
   */
  boolean mayCover(RequestPath path) {
    List<RequestPath.Name> names = path.names();
    // How many of the path's names the route's segments so far may have used up.
    BitSet used = new BitSet();
    used.set(0);
    for (RequestPath.Name wanted : shape.names()) {
      boolean any = shape.segments().get(wanted.segment()).equals(ANY);
      BitSet next = new BitSet();
      for (int i = used.nextSetBit(0); i >= 0 && i < names.size(); i = used.nextSetBit(i + 1)) {
        String name = names.get(i).text();
        if (any || name.equals(wanted.text()) || name.startsWith(wanted.text() + ".")) {
          next.set(i + 1);
        }
        if (name.isEmpty() || (any && !path.endsSegment(i))) {
          used.set(i + 1);
        }
      }
      used = next;
    }
    return !used.isEmpty();
  }

  /** Whether it covers a part, and not all, of what the other covers. */
  boolean isWithin(RoutePath other) {
    return other.mayCover(shape) && !mayCover(other.shape);
  }

  @Override
  public String toString() {
    return text;
  }
}
