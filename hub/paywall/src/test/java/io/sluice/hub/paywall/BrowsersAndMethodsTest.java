package io.sluice.hub.paywall;

import static io.sluice.hub.paywall.RecordingPaywall.PAID;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.sluice.hub.paywall.RecordingPaywall.Wire;
import io.sluice.hub.x402.RequestPath;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import java.nio.charset.StandardCharsets;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.junit.jupiter.api.Test;

/** What a paywall says to pages and people, and which route it takes a request to be for. */
class BrowsersAndMethodsTest {
  private static final String ORIGIN = "Origin: https://app.example";
  private static final String ASKS =
      "Access-Control-Request-Method: PUT\r\nAccess-Control-Request-Headers: payment-signature";
  private static final String OK =
      "HTTP/1.1 200 OK\r\nConnection: close\r\nContent-Length: 0\r\n\r\n";
  private static final PriceList.Route[] ROUTES = {
    route("/", 2_500),
    route("/free", 0),
    route("/items", 0),
    route("/items", 7, "GET"),
    route("/items", 9, "DELETE", "PUT")
  };

  @Test
  void anyPageHasAFreePreflightAndCanReadA402AndPay() throws Exception {
    try (RecordingPaywall paywall = new RecordingPaywall(Set.of(), ROUTES)) {
      assertThat(paywall.ask("OPTIONS /items", ORIGIN, ASKS).head())
          .startsWith("HTTP/1.1 204")
          .contains("Allow-Origin: *", "Allow-Methods: PUT", "Allow-Headers: payment-signature")
          .doesNotContain("Credentials");
      assertThat(paywall.ask("GET /a", ORIGIN).head())
          .startsWith("HTTP/1.1 402")
          .contains("Allow-Origin: *", "Expose-Headers: PAYMENT-REQUIRED, PAYMENT-RESPONSE");
      assertThat(paywall.ask("OPTIONS /a", ORIGIN).head())
          .as("no preflight")
          .startsWith("HTTP/1.1 402");
      assertThat(served(paywall, "GET /a", ORIGIN, PAID))
          .contains("Allow-Origin: *", "Vary: Origin");
      assertThat(served(paywall, "OPTIONS /free", ORIGIN, ASKS)).doesNotContain("Access-Control");
    }
  }

  @Test
  void namedOriginsAreTheOnlyOnesThatMayPay() throws Exception {
    try (RecordingPaywall paywall =
        new RecordingPaywall(Set.of(CrossOrigin.parseOrigin("HTTPS://App.example:443/")), ROUTES)) {
      for (String head :
          List.of(
              paywall.ask("OPTIONS /a", ORIGIN, ASKS).head(),
              paywall.ask("OPTIONS /free", ORIGIN, ASKS).head(),
              paywall.ask("GET /a", ORIGIN).head(),
              served(paywall, "GET /a", ORIGIN, PAID),
              served(paywall, "GET /free", ORIGIN))) {
        assertThat(head)
            .contains("Allow-Origin: https://app.example\r\n", "Allow-Credentials: true");
      }
      assertThat(paywall.ask("OPTIONS /a", ORIGIN + ".evil", ASKS).head())
          .doesNotContain("Access-Control");
      assertThat(paywall.ask("GET /a", ORIGIN + ".evil").head()).doesNotContain("Access-Control");
    }
    for (String wrong :
        List.of("app.example", "https://*.example", "https://app.example/page", "null")) {
      assertThatIllegalArgumentException().isThrownBy(() -> CrossOrigin.parseOrigin(wrong));
    }
  }

  @Test
  void aPersonIsToldThePriceAndHowToPay() throws Exception {
    try (RecordingPaywall paywall = new RecordingPaywall(Set.of(), ROUTES)) {
      Wire browser = paywall.ask("GET /a?q=<i>';id;'{{price}}", "Accept: text/html,*/*;q=0.8");
      assertThat(browser.head())
          .startsWith("HTTP/1.1 402")
          .contains("text/html", "PAYMENT-REQUIRED: ");
      assertThat(browser.readTo("</html>"))
          .contains(
              "This costs 0.0025 USDC",
              "&lt;b&gt;$1",
              "sluice fetch &apos;http://shop.example/a?q=&lt;i&gt;%27;id;%27{{price}}&apos; --max-price 0.0025 USDC");
      assertThat(paywall.ask("GET /a", "Accept: */*").head()).contains("application/json");
    }
  }

  @Test
  void thePayButtonsCookiePaysOnlyForAPageThatIsLoaded() throws Exception {
    String word = "0x" + "ab".repeat(32);
    String proof =
        "{\"x402Version\":2,\"payload\":{\"preImage\":\"%s\",\"ticket\":\"%s\"}}"
            .formatted(word, word);
    String cookie =
        "Cookie: a=b; sluice-proof="
            + Base64.getEncoder().encodeToString(proof.getBytes(StandardCharsets.UTF_8));
    byte[] old = ("{\"spent\":1," + proof.substring(1)).getBytes(StandardCharsets.UTF_8);
    String spent = "Cookie: sluice-proof=" + Base64.getEncoder().encodeToString(old);
    String page = "Accept: text/html";
    try (RecordingPaywall paywall = new RecordingPaywall(Set.of(), ROUTES)) {
      assertThat(paywall.ask("GET /a", page).readTo("</html>")).doesNotContain("<script");
      paywall.walletUrl = Optional.of("https://hub.example/");

      assertThat(paywall.ask("GET /a", page, "Cookie: sluice-proof=e30=").readTo("</html>"))
          .startsWith("HTTP/1.1 402")
          .contains("frame-ancestors 'self'")
          .contains("script-src 'sha256-", "data-wallet=\"https://hub.example/\">Pay<");
      assertThat(paywall.ask("GET /a", "Accept: */*", cookie).head()).startsWith("HTTP/1.1 402");
      assertThat(paywall.ask("GET /a", page, spent).head()).startsWith("HTTP/1.1 402");
      paywall.ask("GET /a", page, spent, cookie + "; c=d");
      assertThat(paywall.accept().head())
          .startsWith("GET /a ")
          .contains("Cookie: a=b; c=d")
          .doesNotContain("sluice-proof");
    }
  }

  @Test
  void aRequestPaysForTheDearestMethodThatItMayHave() throws Exception {
    try (RecordingPaywall paywall = new RecordingPaywall(Set.of(), ROUTES)) {
      assertThat(served(paywall, "POST /items/1")).startsWith("HTTP/1.1 200");
      assertThat(paywall.ask("HEAD /items").head()).startsWith("HTTP/1.1 402");
      assertThat(paywall.ask("GET /items").readTo("}]")).contains("\"amount\":\"7\"");
      for (Wire buyer :
          List.of(
              paywall.ask("PUT /items"),
              paywall.ask("delete /items"),
              paywall.ask("GET /items?a=1&%5Fmethod=delete"),
              paywall.ask("POST /items", "X-HTTP-Method-Override: DELETE"))) {
        assertThat(buyer.readTo("}]")).contains("\"amount\":\"9\"");
      }
    }
  }

  @Test
  void namingADearerRouteDoesNotMakeAnAnswerFree() throws Exception {
    PriceList.Route created =
        new PriceList.Route(
            RoutePath.parse("/items"), Amount.of(9), "", false, Set.of("POST"), Set.of(201));
    try (RecordingPaywall paywall = new RecordingPaywall(Set.of(), route("/", 7), created)) {
      for (String request : List.of("GET /items?_method=POST", "POST /ITEMS", "POST /items")) {
        paywall.ask(request, RecordingPaywall.PAID);
        Wire service = paywall.accept();
        service.head();
        service.write(OK);
        assertThat(paywall.nextEnd())
            .as(request)
            .isEqualTo(request.equals("POST /items") ? "given back" : "9");
      }
    }
  }

  @Test
  void aPathKeepsItsSpellingWhereThatCannotChangeItsPrice() {
    PriceList prices = new PriceList(1, Address.ZERO, List.of(route("/", 0), route("/a/b", 1)));
    for (String same : List.of("/x/y/%7e//a%2fb", "/a/b//c/")) {
      assertThat(prices.spellingOf(same, RequestPath.parse(same))).isEqualTo(same);
    }
    for (String other : List.of("/a//b/c", "//a/b/c", "/a/%62/c", "/a/b/d/%2E./c", "/a/b/./c")) {
      assertThat(prices.spellingOf(other, RequestPath.parse(other))).isEqualTo("/a/b/c");
    }
  }

  private static String served(RecordingPaywall paywall, String request, String... headers)
      throws Exception {
    Wire buyer = paywall.ask(request, headers);
    Wire service = paywall.accept();
    assertThat(service.head()).startsWith(request + " ");
    service.write(OK);
    return buyer.head();
  }

  private static PriceList.Route route(String path, long price, String... methods) {
    return new PriceList.Route(
        RoutePath.parse(path), Amount.of(price), "<b>$1", false, Set.of(methods), Set.of());
  }
}
