package io.sluice.hub.http;

import io.sluice.wire.limit.Subnet;
import java.net.InetAddress;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import org.eclipse.jetty.http.HttpFields;
import org.eclipse.jetty.http.HttpHeader;

/** Finds where a request comes from. Jetty's own reader of X-Forwarded-For believes any client. */
final class Sources {
  private static final Pattern WITH_PORT = Pattern.compile("^([0-9.]+|\\[.*]):[0-9]+$");

  private Sources() {}

  /**
   * Each proxy appends its client's address. The source is the last address that is no trusted
   * proxy, since that sender may have made up all before it.
   */
  static Subnet of(InetAddress remote, HttpFields headers, List<Subnet> trustedProxies) {
    InetAddress sender = remote;
    String[] hops =
        String.join(",", headers.getValuesList(HttpHeader.X_FORWARDED_FOR)).split(",", -1);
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
