package io.sluice.hub.cli.paywall;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sluice.api.node.AssetInfo;
import io.sluice.api.node.ChainInfo;
import io.sluice.hub.cli.client.Assets;
import io.sluice.hub.config.RouteFile;
import io.sluice.hub.paywall.PriceList;
import io.sluice.hub.paywall.RoutePath;
import io.sluice.hub.x402.RequestPath;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TypedPricesTest {
  private static final ChainInfo CHAIN =
      new ChainInfo(
          1,
          Address.ZERO,
          0,
          0,
          0,
          true,
          true,
          false,
          List.of(
              asset(Address.ZERO, "ETH", 18),
              asset(new Address(0, 0, 1), "TST", 2),
              asset(new Address(0, 0, 2), "USD₮0", 6)));

  @TempDir Path scratch;

  @Test
  void aRouteFileIsReadAsEditorsSaveIt() throws IOException {
    PriceList prices =
        read(
            "\uFEFFroutes = [\r\n{ path = \"/\", price = Free }\r\n{ path = \"/a/\", price = 1.5 tst }]");

    assertThat(prices.routeOf("GET", RequestPath.parse("/a")).price()).isEqualTo(Amount.of(150));
    assertThat(prices.routeOf("GET", RequestPath.parse("/b")).price()).isEqualTo(Amount.ZERO);
  }

  @Test
  void aPriceMayNameItsTokenWithOrWithoutAnOddSign() throws IOException {
    PriceList prices =
        read("routes = [{ path = \"/\", price = 1 USD₮0 }, { path = \"/a\", price = 2 usdt0 }]");

    assertThat(prices.routeOf("GET", RequestPath.parse("/a")).price())
        .isEqualTo(Amount.of(2_000_000));
    assertThat(prices.routeOf("GET", RequestPath.parse("/b")).price())
        .isEqualTo(Amount.of(1_000_000));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "{ path = \"/b\", price = 1 ETH } | line 2: routes[1].price: one paywall takes one asset",
        "{ path = \"/b\", price = 1 XYZ } | line 2: routes[1].price: no asset is called XYZ",
        "{ path = \"/b\", price = 1 } | expected an amount and its symbol",
        "{ path = \"/b\", prise = 1 TST } | the nearest is routes[1].price",
        "{ path = \"/A/\", price = free } | /a has a price already",
        "{ path = \"/b?x=1\", price = free } | with no query",
        "{ path = \"/b/:x\", price = free }, { path = \"/b/{y}\", price = 1 TST } | /b/:x has a price already",
        "{ path = \"/b\", price = 1 TST } { path = \"/\", price = free } | would replace",
        "{ path = \"/\", price = 1 TST, \"price\": free } | would replace",
        "], routes = [{ path = \"/\", price = 2 TST } | would replace",
        "{ path = \"b\", price = free } | a path starts with /",
        "{ path = \"/b\", price = free } | give --price, or a route for /"
      })
  void aMistakeIsNamed(String route, String message) {
    assertThatThrownBy(() -> read("routes = [{ path = \"/a\", price = 1 TST }\n" + route + "]"))
        .hasMessageContaining(message);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        ":id",
        "{id}",
        "[id]",
        "<id>",
        "<int:id>",
        "{id:int}",
        "*",
        "**",
        "*rest",
        "{*rest}",
        "{rest...}",
        "[...rest]"
      })
  void aPlaceholderStandsForAnySegment(String placeholder) throws IOException {
    PriceList prices = withRoute("/a/" + placeholder);
    assertThat(prices.routeOf("GET", RequestPath.parse("/a/7")).price()).isEqualTo(Amount.of(400));
    assertThat(prices.routeOf("GET", RequestPath.parse("/a/7/x")).price())
        .isEqualTo(Amount.of(400));
    assertThat(prices.routeOf("GET", RequestPath.parse("/a/")).price()).isEqualTo(Amount.ZERO);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "/a/*.pdf",
        "/a/:id.json",
        "/a/:id?",
        "/a/file.:ext",
        "/v{n}",
        "/a/{id:[0-9]+}",
        "/a/[0-9]",
        "/a/[[...rest]]",
        "/a/(b|c)",
        "/a/{b,c}",
        "/a/.+",
        "/a$",
        "/a/$id",
        "/a/**/b",
        "/a/{*rest}/b",
        "/a, /b",
        "/a /b",
        "/a,/b"
      })
  void anyOtherPatternIsRefused(String path) {
    assertThatThrownBy(() -> withRoute(path)).hasMessageContaining("line 2: routes[1].path");
  }

  @ParameterizedTest
  @CsvSource({"/%24batch, /$batch", "/a/%3Aid, /a/:id", "/a:run, /a:run", "/c++, /c++"})
  void aSignThatIsNoPatternCanBePriced(String path, String request) throws IOException {
    PriceList prices = withRoute(path);
    assertThat(prices.routeOf("GET", RequestPath.parse(request)).price()).isEqualTo(Amount.of(400));
    assertThat(prices.routeOf("GET", RequestPath.parse("/a/7")).price()).isEqualTo(Amount.ZERO);
  }

  private static AssetInfo asset(Address id, String symbol, int decimals) {
    return new AssetInfo(id, symbol, decimals, Amount.ZERO, 0, Amount.ZERO, BigInteger.ZERO);
  }

  private PriceList withRoute(String path) throws IOException {
    return read(
        "routes = [{ path = \"/\", price = free, description = \"price: none\" } # path = x\n{ path = \""
            + path
            + "\", price = 4 TST }]");
  }

  @Test
  void aRouteNamesItsMethodsAndStatusesAndMayBeMetered() throws IOException {
    String root = "routes = [{ path = \"/\", price = free }\n{ path = \"/\", price = 1 TST, ";
    PriceList prices =
        read(root + "methods = [post, \"PUT\"], metered = true, statuses = [2xx, 404] }]");

    PriceList.Route route = prices.routeOf("POST", RequestPath.parse("/a"));
    assertThat(route.metered()).isTrue();
    assertThat(route.statuses()).hasSize(101).contains(200, 299, 404);
    assertThat(prices.routeOf("GET", RequestPath.parse("/a")).price()).isEqualTo(Amount.ZERO);
    Map.of(
            "methods = [PSOT] }]", "expected HTTP methods",
            "methods = POST }]", "expected a list",
            "methods = [] }]", "name a method",
            "methods = [GET], statuses = [99] }]", "expected statuses",
            "methods = [GET], metered = maybe }]", "expected true or false",
            "methods = [GET] }, { path = \"/\", price = 2 TST, methods = [GET, PUT] }]",
                "has a price already",
            "methods = [GET] }, { path = \"/a\", price = free, metered = true }]", "needs a price")
        .forEach(
            (rest, problem) ->
                assertThatThrownBy(() -> read(root + rest))
                    .hasMessageContainingAll("line 2", problem));
  }

  private PriceList read(String text) throws IOException {
    TypedPrices prices = new TypedPrices(new Assets(List.of(CHAIN)), null);
    RouteFile.read(
        Files.writeString(scratch.resolve("routes.conf"), text),
        RoutePath::parse,
        prices::parse,
        prices::add);
    return prices.list();
  }
}
