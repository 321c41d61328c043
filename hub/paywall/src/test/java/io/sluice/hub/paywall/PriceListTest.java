package io.sluice.hub.paywall;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sluice.hub.x402.RequestPath;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PriceListTest {
  private final PriceList prices =
      new PriceList(
          1,
          Address.ZERO,
          List.of(
              route("/", 0),
              route("/paid", 10),
              route("/paid/sample", 0),
              route("/paid/sample/full", 5),
              route("/paid.css", 0),
              route("/café menu", 7),
              route("/users/:id/export", 10),
              route("/users/me", 1),
              route("/users/demo/export", 0),
              route("/paid/:id/preview", 0)));

  @ParameterizedTest
  @ValueSource(
      strings = {
        "/paid",
        "/paid/",
        "/paid/x",
        "//paid",
        "/./paid",
        "/x/../paid",
        "/x/%2e%2E/paid",
        "/%70aid",
        "/%2570aid",
        "/PAID",
        "/paid.",
        "/paid%20",
        "/paid+",
        "/paid;a=b",
        "/;a/paid",
        "/%2Fpaid",
        "/\\paid",
        "/paid%2Fx",
        "/paid%3Fx",
        "/paid%23",
        "/paid::$DATA",
        "/%EF%BD%90aid",
        "/pa%C4%B1d",
        "/pa%E2%80%8Cid",
        "/paid/sample/..",
        "/paid/sample/../x",
        "/paid/SAMPLE",
        "/paid%2Fsample",
        "/PAID/sample",
        "/paid/samples",
        "/paid/sample;/x",
        "/paid;/sample",
        "/paid.json",
        "/PAID.tar.gz",
        "/paid%2Ejson",
        "/paid.php/x",
        "/paid/sample.json",
        "/paid.css.json",
        "/users/7/export",
        "/users/me/export",
        "/users/DEMO/export",
        "/users/7/export.csv",
        "/users/7%2Fexport",
        "/USERS/a%2Fb/export",
        "/users/a%5Cb%2Fexport",
        "/users/;x/export",
        "/users/;x/7/export",
        "/paid/a%2Fb/preview",
        "/paid/;x/preview"
      })
  void noSpellingOfAPathAvoidsItsPrice(String path) {
    assertThat(priceOf(path)).isEqualTo(10);
  }

  @ParameterizedTest
  @CsvSource({
    "/, 0",
    "/paidish, 0",
    "/x/paid, 0",
    "/paid/sample/x, 0",
    "/paid/s%61mple, 0",
    "/paid/sample/FULL, 5",
    "/caf%C3%A9%20menu, 7",
    "/cafe%CC%81+menu, 7",
    "/100%25, 0",
    "/paid.css, 0",
    "/paid/7/preview, 0",
    "/users/7, 0",
    "/users/7/x/export, 0",
    "/users/me, 1",
    "/users/demo/export, 0"
  })
  void theLongestRouteDecides(String path, long price) {
    assertThat(priceOf(path)).isEqualTo(price);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "*",
        "/..",
        "/x/..;/paid",
        "/x/..%2Fpaid",
        "/x/..%5Cpaid",
        "/x/%252e%252e/paid",
        "/x/..%20/paid",
        "/x/.../paid",
        "/x/%c0%ae%c0%ae/paid",
        "/x/%u002e%u002e/paid",
        "/x/%25u002e/paid",
        "/x/%E2%80%A5/paid",
        "/paid%00",
        "/x%0A",
        "/a;x%2Fb/c",
        "/%",
        "/%25252525252570aid"
      })
  void aPathThatServersReadDifferentlyIsRefused(String path) {
    assertThatThrownBy(() -> RequestPath.parse(path)).isInstanceOf(IllegalArgumentException.class);
  }

  @Test
  void theUpstreamGetsThePathThatWasPriced() {
    assertThat(RequestPath.parse("//a/./b/../%7euser/x%2fy/é\\$1/"))
        .hasToString("/a/~user/x%2Fy/%C3%A9%5C$1/");
    assertThat(RequestPath.printable("q=é&x=%zz|")).isEqualTo("q=%C3%A9&x=%25zz|");
  }

  private long priceOf(String path) {
    return prices.routeOf("GET", RequestPath.parse(path)).price().units().longValueExact();
  }

  private static PriceList.Route route(String path, long price) {
    return new PriceList.Route(RoutePath.parse(path), Amount.of(price), "");
  }
}
