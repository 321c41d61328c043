package io.sluice.wire.bus;

import io.sluice.protocol.value.Address;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Whom to dial and where, written {@code 0xADDRESS@host:port} or {@code 0xADDRESS@wss://host/}. An
 * IPv6 host is in brackets.
 *
 * @param web null for TLS over TCP
 */
public record PeerAddress(Address node, String host, int port, @Nullable WebEndpoint web) {
  private static final int MAX_PORT = 65_535;
  private static final Pattern HOST = Pattern.compile("[A-Za-z0-9._:%-]{1,253}");
  private static final Pattern FORM =
      Pattern.compile("([^@]*)@(?:\\[([^\\]]*:[^\\]]*)\\]|([^:]*)):([0-9]{1,5})");
  private static final int MAX_TEXT_CHARACTERS = 320;

  public PeerAddress {
    if (!HOST.matcher(host).matches()) {
      throw new IllegalArgumentException("the host must be a name or an IP address");
    }
    if (port < 1 || port > MAX_PORT) {
      throw new IllegalArgumentException("the port must be between 1 and " + MAX_PORT);
    }
  }

  public PeerAddress(Address node, String host, int port) {
    this(node, host, port, null);
  }

  public PeerAddress(Address node, WebEndpoint web) {
    this(node, web.host(), web.port(), web);
  }

  /** Like every value, throws {@link IllegalArgumentException} if it is malformed. */
  public static PeerAddress parse(String text) {
    String[] halves = text.split("@", 2);
    if (halves.length == 2 && halves[1].contains("://")) {
      return new PeerAddress(Address.parse(halves[0]), WebEndpoint.parse(halves[1]));
    }
    Matcher parts = FORM.matcher(text);
    if (text.length() > MAX_TEXT_CHARACTERS || !parts.matches()) {
      throw new IllegalArgumentException("expected 0xADDRESS@host:port");
    }
    return new PeerAddress(
        Address.parse(parts.group(1)),
        parts.group(2) != null ? parts.group(2) : parts.group(3),
        Integer.parseInt(parts.group(4)));
  }

  /** What follows the node's address: {@code host:port}, or a URL. */
  public String endpoint() {
    return web != null
        ? web.toString()
        : (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
  }

  @Override
  public String toString() {
    return node + "@" + endpoint();
  }
}
