package io.sluice.hub.paywall;

import io.sluice.hub.x402.X402;
import java.util.Locale;
import java.util.Set;
import org.eclipse.jetty.http.HttpFields;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.http.HttpMethod;
import org.eclipse.jetty.http.HttpStatus;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.util.Callback;
import org.jspecify.annotations.Nullable;

/**
 * Which pages of other origins may pay (CORS). With no origins named any page may, as any program
 * may, but its browser then sends no cookies. So a page never gets more than it has paid for.
 *
 * @param origins the only ones that may, and with cookies; {@value #ANY} stands for all others
 */
public record CrossOrigin(Set<String> origins) {
  private static final String ANY = "*";
  private static final String EXPOSED =
      String.join(", ", X402.REQUIRED, X402.RESPONSE, ChargeHeader.NAME, "Retry-After");

  /** Spells an origin as browsers do, or throws {@link IllegalArgumentException}. */
  public static String parseOrigin(String text) {
    String origin =
        text.strip()
            .toLowerCase(Locale.ROOT)
            .replaceFirst("/$", "")
            .replaceFirst("^(http://.*):80$", "$1")
            .replaceFirst("^(https://.*):443$", "$1");
    if (!origin.matches("\\*|[a-z][a-z0-9+.-]*://([a-z0-9._-]+|\\[[0-9a-f:]+])(:[0-9]{1,5})?")) {
      throw new IllegalArgumentException(
          "expected an origin such as https://app.example.com, with no path or wildcard, or * alone");
    }
    return origin;
  }

  /** The method that a preflight asks about. Null for any other request. */
  static @Nullable String preflightMethod(Request request) {
    return HttpMethod.OPTIONS.is(request.getMethod())
            && request.getHeaders().contains(HttpHeader.ORIGIN)
        ? request.getHeaders().get(HttpHeader.ACCESS_CONTROL_REQUEST_METHOD)
        : null;
  }

  /** Whether the seller has named this page, which then needs no word of the service anywhere. */
  boolean isNamed(HttpFields request) {
    String origin = origins.isEmpty() ? null : request.get(HttpHeader.ORIGIN);
    return origin != null && (origins.contains(origin) || origins.contains(ANY));
  }

  /** The service never sees it: one that ignores the method would do its work unpaid. */
  void answerPreflight(Request request, String method, Response response, Callback done) {
    HttpFields.Mutable headers = response.getHeaders();
    if (allow(request.getHeaders(), headers)) {
      headers.put(HttpHeader.ACCESS_CONTROL_ALLOW_METHODS, method);
      request
          .getHeaders()
          .getValuesList(HttpHeader.ACCESS_CONTROL_REQUEST_HEADERS)
          .forEach(names -> headers.add(HttpHeader.ACCESS_CONTROL_ALLOW_HEADERS, names));
    }
    response.setStatus(HttpStatus.NO_CONTENT_204);
    done.succeeded();
  }

  /** Lets the request's page read the answer, if it may. A service's own consent stays. */
  boolean allow(HttpFields request, HttpFields.Mutable answer) {
    String origin = request.get(HttpHeader.ORIGIN);
    if (origin == null) {
      return false;
    }
    if (!answer.contains(HttpHeader.VARY, "Origin")) {
      answer.add(HttpHeader.VARY, "Origin");
    }
    if (origins.contains(origin)) {
      answer.put(HttpHeader.ACCESS_CONTROL_ALLOW_ORIGIN, origin);
      answer.put(HttpHeader.ACCESS_CONTROL_ALLOW_CREDENTIALS, "true");
    } else if (!origins.isEmpty() && !origins.contains(ANY)) {
      return false;
    } else if (!origin.equals(answer.get(HttpHeader.ACCESS_CONTROL_ALLOW_ORIGIN))) {
      answer.put(HttpHeader.ACCESS_CONTROL_ALLOW_ORIGIN, ANY);
    }
    answer.add(HttpHeader.ACCESS_CONTROL_EXPOSE_HEADERS, EXPOSED);
    return true;
  }
}
