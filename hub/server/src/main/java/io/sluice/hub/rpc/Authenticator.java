package io.sluice.hub.rpc;

import io.sluice.hub.call.Credentials;
import io.sluice.hub.call.Grant;
import io.sluice.hub.http.Client;
import io.sluice.protocol.failure.Reason;
import java.util.concurrent.CompletableFuture;
import org.eclipse.jetty.http.HttpFields;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.server.Request;

/** Lets a request in, before its body is read, if it has a token and comes from no other site. */
record Authenticator(Credentials credentials) {
  private static final String BEARER = "Bearer ";

  static String tokenOf(Request request) {
    String header = Client.of(request).authorizationOf(request);
    return header.regionMatches(/* ignoreCase= */ true, 0, BEARER, 0, BEARER.length())
        ? header.substring(BEARER.length()).strip()
        : "";
  }

  /**
   * Checks the request's token. From then on the connection counts toward that token's share of the
   * limits.
   */
  CompletableFuture<Grant> admit(Request request) {
    CompletableFuture<Grant> checked =
        isFromAnotherSite(request.getHeaders())
            ? CompletableFuture.failedFuture(
                Reason.FORBIDDEN.exception("a page from another site may not call this API"))
            : credentials.check(tokenOf(request));
    Client client = Client.of(request);
    return checked.whenComplete(
        (caller, refused) -> {
          if (refused == null) {
            client.countAsKnown(caller.name());
          } else {
            client.countAsStranger(client.sourceOf(request));
          }
        });
  }

  /** A proxy may have changed the Host header, so the browser's Sec-Fetch-Site counts first. */
  private static boolean isFromAnotherSite(HttpFields headers) {
    String site = headers.get("Sec-Fetch-Site");
    if (site != null) {
      return !site.equals("same-origin") && !site.equals("none");
    }
    String origin = headers.get(HttpHeader.ORIGIN);
    return origin != null
        && !origin.replaceFirst("^https?://", "").equalsIgnoreCase(headers.get(HttpHeader.HOST));
  }
}
