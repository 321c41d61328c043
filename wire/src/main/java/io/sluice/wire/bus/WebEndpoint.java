package io.sluice.wire.bus;

import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Where a node takes peers over WebSocket, written {@code wss://host/} or {@code ws://host:port/}.
 *
 * @param tls whether a proxy in front speaks TLS
 * @param path one that ends in a slash names the listener's root, and any other the wire itself
 */
public record WebEndpoint(boolean tls, String host, int port, String path) {
  /** Where the wire is, below a listener's root. */
  public static final String WIRE = "wire";

  /** As much as a hub of several machines can tell its peers. */
  private static final int MAX_CHARACTERS = 253;

  private static final int MAX_PORT = 65_535;
  private static final Pattern FORM =
      Pattern.compile(
          "(?i)(wss?)://(?:\\[([0-9a-f.]*:[0-9a-f:.]+)]|([\\w.-]+))(?::([0-9]{1,5}))?(/[\\w./~%-]*)?");

  public WebEndpoint {
    if (port < 1 || port > MAX_PORT) {
      throw new IllegalArgumentException("the port must be between 1 and " + MAX_PORT);
    }
  }

  public static WebEndpoint parse(String text) {
    Matcher parts = FORM.matcher(text);
    if (text.length() >= MAX_CHARACTERS || !parts.matches()) {
      throw new IllegalArgumentException(
          "expected a WebSocket URL with no query, such as \"wss://hub.example/\"");
    }
    boolean tls = parts.group(1).toLowerCase(Locale.ROOT).equals("wss");
    return new WebEndpoint(
        tls,
        parts.group(2) != null ? parts.group(2) : parts.group(3),
        parts.group(4) == null ? defaultPort(tls) : Integer.parseInt(parts.group(4)),
        Objects.requireNonNullElse(parts.group(5), "/"));
  }

  public String wirePath() {
    return path.endsWith("/") ? path + WIRE : path;
  }

  /** As in a Host header. */
  public String authority() {
    return (host.contains(":") ? "[" + host + "]" : host)
        + (port == defaultPort(tls) ? "" : ":" + port);
  }

  @Override
  public String toString() {
    return (tls ? "wss://" : "ws://") + authority() + path;
  }

  private static int defaultPort(boolean tls) {
    return tls ? 443 : 80;
  }
}
