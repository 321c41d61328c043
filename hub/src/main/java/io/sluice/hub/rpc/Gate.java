package io.sluice.hub.rpc;

import io.javalin.http.Context;
import io.javalin.http.Header;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;

/** Lets a request in, before its body is read, if it has a token and comes from no other site. */
record Gate(Credentials credentials) {
  private static final String BEARER = "Bearer ";

  static String tokenOf(@Nullable String header) {
    return header != null
            && header.regionMatches(/* ignoreCase= */ true, 0, BEARER, 0, BEARER.length())
        ? header.substring(BEARER.length()).strip()
        : "";
  }

  /** Throws the refusal. */
  Grant admit(Context request) {
    if (isFromAnotherSite(request)) {
      throw Reason.FORBIDDEN.exception("a page from another site may not call this API");
    }
    try {
      return credentials.check(tokenOf(request.header(Header.AUTHORIZATION))).join();
    } catch (CompletionException e) {
      throw RefusedException.in(e).orElseThrow(() -> e);
    }
  }

  /** A proxy may have changed the host, so the browser's own word counts first. */
  private static boolean isFromAnotherSite(Context request) {
    String site = request.header("Sec-Fetch-Site");
    if (site != null) {
      return !site.equals("same-origin") && !site.equals("none");
    }
    String origin = request.header(Header.ORIGIN);
    return origin != null
        && !origin.replaceFirst("^https?://", "").equalsIgnoreCase(request.header(Header.HOST));
  }
}
