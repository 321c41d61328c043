package io.sluice.hub.paywall;

import io.sluice.hub.http.Replies;
import io.sluice.hub.x402.X402;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.util.Callback;
import org.eclipse.jetty.util.StringUtil;

/**
 * The 402 that a person sees. It is one file with no script, since every other path of the origin
 * is the service's.
 */
final class PricePage {
  private static final Pattern SLOT = Pattern.compile("\\{\\{(\\w+)}}");
  private static final String TEMPLATE = template();

  private PricePage() {}

  /** A browser asks for HTML first when it opens a page, and not when a script calls. */
  static boolean isWantedBy(PricedRequest request) {
    String accepted = Objects.toString(request.headers().get(HttpHeader.ACCEPT), "");
    return request.method().equals("GET") && accepted.startsWith("text/html");
  }

  static void send(
      Paywall.Setup setup, PricedRequest request, String origin, Response response, Callback done) {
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
    response
        .getHeaders()
        .put(HttpHeader.CACHE_CONTROL, "no-store")
        .put("Content-Security-Policy", "default-src 'none'; style-src 'unsafe-inline'");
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

  private static String template() {
    try (InputStream file = PricePage.class.getResourceAsStream("price.html")) {
      return new String(Objects.requireNonNull(file).readAllBytes(), StandardCharsets.UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
