package io.sluice.hub.forward;

import java.util.EnumSet;
import java.util.Set;
import org.eclipse.jetty.http.HttpField;
import org.eclipse.jetty.http.HttpFields;
import org.eclipse.jetty.http.HttpHeader;

/** The headers that describe one connection, and so stop at a proxy. */
final class HopHeaders {
  static final String WEBSOCKET = "websocket";

  private static final Set<HttpHeader> ALWAYS =
      EnumSet.of(
          HttpHeader.CONNECTION,
          HttpHeader.KEEP_ALIVE,
          HttpHeader.PROXY_AUTHENTICATE,
          HttpHeader.PROXY_AUTHORIZATION,
          HttpHeader.PROXY_CONNECTION,
          HttpHeader.TE,
          HttpHeader.TRANSFER_ENCODING,
          HttpHeader.UPGRADE);

  private HopHeaders() {}

  static void copyAllOthers(HttpFields from, HttpFields.Mutable to) {
    for (HttpField field : from) {
      if (!ALWAYS.contains(field.getHeader())) {
        to.add(field);
      }
    }
    if (from.contains(HttpHeader.CONNECTION)) {
      from.getCSV(HttpHeader.CONNECTION, false).forEach(to::remove);
    }
  }

  /** No other upgrade is passed on: after one to HTTP/2, further requests would go by unseen. */
  static boolean nameWebSocket(HttpFields headers) {
    return headers.contains(HttpHeader.UPGRADE, WEBSOCKET)
        && headers.contains(HttpHeader.CONNECTION, "upgrade");
  }

  static void addWebSocket(HttpFields.Mutable headers) {
    headers.put(HttpHeader.UPGRADE, WEBSOCKET).add(HttpHeader.CONNECTION, "Upgrade");
  }
}
