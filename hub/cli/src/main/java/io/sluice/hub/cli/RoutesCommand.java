package io.sluice.hub.cli;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.hub.client.RpcClient;
import io.sluice.protocol.invoice.InvoiceText;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
    name = "routes",
    description =
        "Show the route and fees for an invoice, or else the hubs that the node has heard of.")
final class RoutesCommand extends DataCommand {
  @Parameters(arity = "0..1", paramLabel = "INVOICE", description = "The invoice. It is not paid.")
  private @Nullable String invoice;

  @Mixin private final SourceOption source = new SourceOption();

  @Override
  public void run() {
    NodeClient node = new NodeClient(home());
    if (invoice == null) {
      JsonNode adverts = node.call("advert_list", RpcClient.params());
      report(adverts, () -> showHubs(adverts, node.assets()));
    } else {
      Assets.Known from =
          source.choose(
              node.assets(), InvoiceText.parse(invoice).terms().asset(), Optional.empty());
      JsonNode quote = node.call("pay_quote", SourceOption.params(invoice, from));
      report(quote, () -> showRoute(quote, node.assets()));
    }
  }

  private void showRoute(JsonNode quote, Assets assets) {
    Table table = new Table("NODE", "CHAIN", "RECEIVED", "FEE");
    for (JsonNode stop : quote.path("route")) {
      table.row(
          stop.path("node").asText(),
          stop.path("chainId").asText(),
          amount(stop, "amount", assets),
          stop.has("fee") ? amount(stop, "fee", assets) : "");
    }
    print(table);
  }

  private void showHubs(JsonNode adverts, Assets assets) {
    if (adverts.isEmpty()) {
      print("No hub has advertised itself to this node.");
      return;
    }
    Table table = new Table("HUB", "OFFERS");
    for (JsonNode advert : adverts) {
      List<String> offers = new ArrayList<>();
      advert.path("addresses").forEach(address -> offers.add("at " + address.asText()));
      advert
          .path("links")
          .forEach(
              link ->
                  offers.add(
                      "to %s for %s + %s ppm"
                          .formatted(
                              link.path("node").asText(),
                              amount(link, "feeFlat", assets),
                              link.path("feePpm").asText())));
      advert
          .path("exchanges")
          .forEach(
              exchange ->
                  offers.add(
                      "%s for %s, at %s"
                          .formatted(
                              name(exchange, "chainId", "assetId", assets),
                              name(exchange, "fromChainId", "fromAssetId", assets),
                              exchange.path("rate").asText())));
      table.row(advert.path("hub").asText(), offers.isEmpty() ? "nothing" : offers.get(0));
      offers.stream().skip(1).forEach(offer -> table.row("", offer));
    }
    print(table);
  }

  private static String amount(JsonNode json, String field, Assets assets) {
    return assets.format(
        json.path("chainId").asLong(), json.path("assetId").asText(), json.path(field));
  }

  private static String name(JsonNode json, String chainField, String assetField, Assets assets) {
    long chainId = json.path(chainField).asLong();
    String assetId = json.path(assetField).asText();
    return assets.find(chainId, assetId).map(asset -> asset.unit().symbol()).orElse(assetId)
        + " on chain "
        + chainId;
  }
}
