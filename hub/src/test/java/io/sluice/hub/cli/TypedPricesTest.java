package io.sluice.hub.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sluice.hub.config.RouteFile;
import io.sluice.hub.paywall.PriceList;
import io.sluice.hub.paywall.RequestPath;
import io.sluice.hub.view.Json;
import io.sluice.protocol.value.Amount;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TypedPricesTest {
  private static final String CHAINS =
      """
      [{"chainId": 1, "assets": [
        {"symbol": "ETH", "decimals": 18, "assetId": "0x0000000000000000000000000000000000000000"},
        {"symbol": "TST", "decimals": 2, "assetId": "0x0000000000000000000000000000000000000001"}]}]
      """;

  @TempDir Path scratch;

  @Test
  void aRouteFileIsReadAsEditorsSaveIt() throws IOException {
    PriceList prices =
        read(
            "\uFEFFroutes = [\r\n{ path = \"/\", price = Free }\r\n{ path = \"/a/\", price = 1.5 tst }]");

    assertThat(prices.routeOf(RequestPath.parse("/a")).price()).isEqualTo(Amount.of(150));
    assertThat(prices.routeOf(RequestPath.parse("/b")).price()).isEqualTo(Amount.ZERO);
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
        "{ path = \"/b/*\", price = free } | no query or wildcard",
        "{ path = \"/b?x=1\", price = free } | no query or wildcard",
        "{ path = \"b\", price = free } | a path starts with /",
        "{ path = \"/b\", price = free } | give --price, or a route for /"
      })
  void aMistakeIsNamed(String route, String message) {
    assertThatThrownBy(() -> read("routes = [{ path = \"/a\", price = 1 TST }\n" + route + "]"))
        .hasMessageContaining(message);
  }

  private PriceList read(String text) throws IOException {
    TypedPrices prices = new TypedPrices(new Assets(Json.reread(CHAINS)), null);
    RouteFile.read(
        Files.writeString(scratch.resolve("routes.conf"), text),
        RequestPath::parse,
        prices::parse,
        prices::add);
    return prices.list();
  }
}
