package io.sluice.wire.limit;

import java.net.InetAddress;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/** Finds where an HTTP request comes from. Jetty's reader of the header believes any client. */
public final class ForwardedFor {
  public static final String HEADER = "X-Forwarded-For";

  private static final Pattern WITH_PORT = Pattern.compile("^([0-9.]+|\\[.*]):[0-9]+$");

  private ForwardedFor() {}

  /**
   * Each proxy appends its client's address. The source is the last address that is no trusted
   * proxy, since that sender may have made up all before it.
   *
   * @param values of each such header, in order
   */
  public static Subnet source(
      InetAddress remote, List<String> values, List<Subnet> trustedProxies) {
    InetAddress sender = remote;
    String[] hops = String.join(",", values).split(",", -1);
    for (int i = hops.length - 1; i >= 0 && Subnet.anyContains(trustedProxies, sender); i--) {
      Optional<InetAddress> named =
          Subnet.parseAddress(WITH_PORT.matcher(hops[i].strip()).replaceFirst("$1"));
      if (named.isEmpty()) {
        break;
      }
      sender = named.get();
    }
    return Subnet.sourceOf(sender);
  }
}
