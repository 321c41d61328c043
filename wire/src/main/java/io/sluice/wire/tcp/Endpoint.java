package io.sluice.wire.tcp;

import io.sluice.wire.limit.Subnet;
import java.net.InetAddress;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A host and a port. To listen on, port 0 means any free one. */
public record Endpoint(String host, int port) {
  public static final Endpoint ANY_LOOPBACK_PORT = new Endpoint("127.0.0.1", 0);

  private static final int MAX_PORT = 65_535;
  private static final Pattern FORM =
      Pattern.compile("(?:\\[([0-9A-Fa-f:.]{2,45})]|([A-Za-z0-9._-]{1,253})):([0-9]{1,5})");

  public Endpoint {
    if (port < 0 || port > MAX_PORT) {
      throw new IllegalArgumentException("a port must be between 0 and " + MAX_PORT);
    }
  }

  public static Endpoint parse(String text) {
    Matcher form = FORM.matcher(text);
    if (!form.matches()) {
      throw new IllegalArgumentException("expected host:port, such as 127.0.0.1:7420");
    }
    String host = form.group(1) == null ? form.group(2) : form.group(1);
    return new Endpoint(host, Integer.parseInt(form.group(3)));
  }

  @Override
  public String toString() {
    return uriHost() + ":" + port;
  }

  /** With an IPv6 address in brackets. */
  public String uriHost() {
    return host.contains(":") ? "[" + host + "]" : host;
  }

  /** Any other name may lead anywhere, now or later. */
  public boolean isLoopback() {
    return host.equalsIgnoreCase("localhost")
        || Subnet.parseAddress(host).filter(InetAddress::isLoopbackAddress).isPresent();
  }

  public boolean isEveryInterface() {
    return host.equals("0.0.0.0") || host.equals("::");
  }
}
