package io.sluice.hub.x402;

import java.net.URI;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads a {@code Location} as clients do, which is less strictly than {@link URI}. */
public final class Redirects {
  private static final Pattern PARTS =
      Pattern.compile(
          "(?:(?<scheme>[A-Za-z][A-Za-z0-9+.-]*):)?(?://(?<host>[^/?#]*))?(?<path>[^?#]*)(?<query>\\?[^#]*)?(?<fragment>#.*)?",
          Pattern.DOTALL);

  /**
   * Some clients escape these in a query and some do not. A proof is for one spelling, so the
   * paywall escapes them first.
   */
  private static final Pattern SOMETIMES_ESCAPED = Pattern.compile("['\"<>]");

  private Redirects() {}

  /** The method with which clients follow an answer. Empty if they do not follow it. */
  public static Optional<String> methodAfter(int status, String method) {
    return Optional.ofNullable(
        switch (status) {
          case 301, 302 -> method.equals("POST") ? "GET" : method;
          case 303 -> method.equals("HEAD") ? method : "GET";
          case 307, 308 -> method;
          default -> null;
        });
  }

  /**
   * Rewrites a location within the upstream to lead through the paywall. Any other stays as it is.
   */
  public static String throughPaywall(String location, URI upstream) {
    Matcher parts = partsOf(location);
    String path = parts.group("path");
    String base = upstream.getRawPath();
    String rest =
        SOMETIMES_ESCAPED
                .matcher(Objects.toString(parts.group("query"), ""))
                .replaceAll(found -> RequestPath.escaped(found.group()))
            + Objects.toString(parts.group("fragment"), "");
    if (isRelative(parts)) {
      return path + rest;
    }
    if (!isAt(parts, upstream) || !(path + "/").startsWith(base + "/")) {
      return location;
    }
    // After two slashes a client would read a host.
    return path.substring(base.length()).replaceFirst("^[/\\\\]*", "/") + rest;
  }

  /**
   * The path and query that a client asks for next. The host does not count: behind a proxy the
   * paywall cannot tell which names are its own.
   */
  public static Optional<String> targetOf(String location, String current) {
    Matcher parts = partsOf(location);
    String path = parts.group("path");
    String query = parts.group("query");
    if (isRelative(parts)) {
      String from = partsOf(current).group("path");
      if (path.isEmpty() && query == null) {
        return Optional.of(current);
      }
      path = path.isEmpty() ? from : from.substring(0, from.lastIndexOf('/') + 1) + path;
    }
    try {
      return Optional.of(
          RequestPath.parse(path.isEmpty() ? "/" : path)
              .withQuery(query == null ? null : query.substring(1)));
    } catch (IllegalArgumentException neverServed) {
      return Optional.empty();
    }
  }

  private static Matcher partsOf(String location) {
    Matcher parts = PARTS.matcher(location);
    if (!parts.matches()) {
      throw new IllegalStateException("the pattern matches any text");
    }
    return parts;
  }

  private static boolean isRelative(Matcher parts) {
    return parts.group("scheme") == null
        && parts.group("host") == null
        && !parts.group("path").startsWith("/");
  }

  private static boolean isAt(Matcher parts, URI upstream) {
    String scheme = Objects.requireNonNullElse(parts.group("scheme"), upstream.getScheme());
    String host = Objects.requireNonNullElse(parts.group("host"), upstream.getRawAuthority());
    return originOf(scheme, host)
        .equals(originOf(upstream.getScheme(), upstream.getRawAuthority()));
  }

  private static String originOf(String scheme, String host) {
    return (scheme + "://" + host)
        .toLowerCase(Locale.ROOT)
        .replaceFirst(scheme.equalsIgnoreCase("https") ? ":443$" : ":80$", "");
  }
}
