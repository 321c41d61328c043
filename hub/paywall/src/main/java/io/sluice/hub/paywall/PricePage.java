package io.sluice.hub.paywall;

import io.sluice.hub.http.Replies;
import io.sluice.hub.x402.PaymentPayload;
import io.sluice.hub.x402.X402;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.eclipse.jetty.http.HttpCookie;
import org.eclipse.jetty.http.HttpFields;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.util.Callback;
import org.eclipse.jetty.util.StringUtil;
import org.jspecify.annotations.Nullable;

/**
 * The 402 that a person sees. It is one file, since every other path of the origin is the
 * service's.
 */
final class PricePage {
  private static final Pattern SLOT = Pattern.compile("\\{\\{(\\w+)}}");
  private static final String TEMPLATE = read("price.html");
  private static final String PROOF_COOKIE = "sluice-proof";
  private static final String POLICY = "default-src 'none'; style-src 'unsafe-inline'";

  private PricePage() {}

  static boolean isWantedBy(PricedRequest request) {
    return isPageLoad(request.method(), request.headers());
  }

  /** A browser asks for HTML first when it opens a page, and not when a script calls. */
  private static boolean isPageLoad(String method, HttpFields headers) {
    String accepted = Objects.toString(headers.get(HttpHeader.ACCEPT), "");
    return method.equals("GET") && accepted.startsWith("text/html");
  }

  /**
   * A browser adds no header to a page that it loads, so the button leaves its proof here. The
   * first is that of the nearest path, which may be spent, and the last is of the latest purchase.
   */
  static List<String> proofsIn(Request request) {
    if (!isPageLoad(request.getMethod(), request.getHeaders())) {
      return List.of();
    }
    List<String> all =
        Request.getCookies(request).stream()
            .filter(cookie -> cookie.getName().equals(PROOF_COOKIE))
            .map(HttpCookie::getValue)
            .filter(value -> X402.decode(value).flatMap(PaymentPayload::proofIn).isPresent())
            .distinct()
            .toList();
    return all.size() <= 2 ? all : List.of(all.get(0), all.get(all.size() - 1));
  }

  /** The browser sends that cookie with every request, and whoever reads it can spend it. */
  static void removeProofFrom(HttpFields.Mutable headers) {
    List<String> lines = headers.getValuesList(HttpHeader.COOKIE);
    if (lines.stream().noneMatch(line -> line.contains(PROOF_COOKIE))) {
      return;
    }
    List<String> others =
        lines.stream()
            .flatMap(line -> Arrays.stream(line.split(";")))
            .map(String::strip)
            .filter(cookie -> !cookie.startsWith(PROOF_COOKIE + "="))
            .toList();
    headers.remove(HttpHeader.COOKIE);
    if (!others.isEmpty()) {
      headers.put(HttpHeader.COOKIE, String.join("; ", others));
    }
  }

  /** With no wallet's URL, the page has no button. */
  static void send(
      Paywall.Setup setup,
      PricedRequest request,
      String origin,
      @Nullable String walletUrl,
      Response response,
      Callback done) {
    PriceList prices = setup.prices();
    String price = prices.unit().format(request.price().units());
    boolean metered = request.route().metered();
    Map<String, String> values =
        Map.of(
            "price", price,
            "cost", metered ? "up to " + price : price,
            "description", request.route().description(),
            "terms",
                metered
                    ? "It is priced by use. With a tab, which the commands below open, you pay only for what you use."
                    : "That is the price of one request. The hubs' fee comes on top.",
            "quotedUrl", quoted(origin + request.target()),
            "quotedOrigin", quoted(origin),
            "payee", setup.payee().toString(),
            "token", prices.token().toString(),
            "chainId", Long.toString(prices.chainId()));
    String page =
        SLOT.matcher(TEMPLATE)
            .replaceAll(
                slot ->
                    Matcher.quoteReplacement(
                        StringUtil.sanitizeXmlString(values.get(slot.group(1)))));
    if (walletUrl != null) {
      page = page.replace("<!-- wallet -->", PayButton.html(walletUrl));
    }
    response
        .getHeaders()
        .put(HttpHeader.CACHE_CONTROL, "no-store")
        .put("Content-Security-Policy", walletUrl == null ? POLICY : POLICY + PayButton.POLICY);
    Replies.send(
        response,
        X402.PAYMENT_REQUIRED,
        "text/html; charset=utf-8",
        page.getBytes(StandardCharsets.UTF_8),
        done);
  }

  /** The reader pastes it into a shell, and whoever sent the link chose it. */
  private static String quoted(String url) {
    return "'" + url.replace("'", "%27").replace("\\", "%5C") + "'";
  }

  static String read(String resource) {
    try (InputStream file = PricePage.class.getResourceAsStream(resource)) {
      return new String(Objects.requireNonNull(file).readAllBytes(), StandardCharsets.UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
