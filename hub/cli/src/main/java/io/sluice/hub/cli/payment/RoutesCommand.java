package io.sluice.hub.cli.payment;

import io.sluice.api.payment.AdvertisedExchange;
import io.sluice.api.payment.AdvertisedLink;
import io.sluice.api.payment.HubAdvert;
import io.sluice.api.payment.ListAdverts;
import io.sluice.api.payment.QuotePayment;
import io.sluice.api.payment.QuotedHop;
import io.sluice.api.payment.QuotedPart;
import io.sluice.hub.cli.channel.ChannelView;
import io.sluice.hub.cli.client.Assets;
import io.sluice.hub.cli.client.NodeClient;
import io.sluice.hub.cli.client.TypedAmount;
import io.sluice.hub.cli.command.DataCommand;
import io.sluice.hub.cli.terminal.Table;
import io.sluice.protocol.invoice.InvoiceTerms;
import io.sluice.protocol.invoice.InvoiceText;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Asset;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "routes",
    description =
        "Show the route and fees for an invoice, or else the hubs that the node has heard of.")
public final class RoutesCommand extends DataCommand {
  @Parameters(
      arity = "0..*",
      hideParamSyntax = true,
      paramLabel = "[INVOICE]",
      description = "The invoice. It is not paid.")
  private List<String> words = List.of();

  @Option(
      names = "--amount",
      paramLabel = "AMOUNT",
      parameterConsumer = TypedAmount.OneOrTwoWords.class,
      description = "For an address, or an invoice with no amount.")
  private @Nullable TypedAmount amount;

  @Mixin private final SourceOption source = new SourceOption();

  @Override
  public void run() {
    NodeClient node = new NodeClient(home());
    if (words.isEmpty()) {
      List<HubAdvert> adverts = node.call(new ListAdverts());
      report(adverts, () -> showHubs(adverts, node.assets()));
    } else {
      String invoice = String.join(" ", words);
      InvoiceTerms terms = InvoiceText.parseAny(invoice).terms();
      Asset invoiced = terms.asset();
      QuotePayment request =
          new QuotePayment(invoice).withAmount(PickedAmount.of(terms, amount, node.assets()));
      if (!source.isOpenFor(node.assets(), invoiced)) {
        Assets.Known from = source.choose(node.assets(), invoiced, Optional.empty());
        request = request.withFromChainId(from.chainId()).withFromAssetId(from.assetId());
      }
      QuoteView view = QuoteView.ask(node, request);
      report(
          view.quote(),
          () -> {
            showParts(view.quote().parts(), node.assets());
            note(view.price());
            view.warning().ifPresent(this::note);
          });
    }
  }

  private void showParts(List<QuotedPart> parts, Assets assets) {
    for (int i = 0; i < parts.size(); i++) {
      if (parts.size() > 1) {
        print(
            "Part %s of %s, from channel %s:"
                .formatted(
                    i + 1, parts.size(), ChannelView.shorten(parts.get(i).channelAddress())));
      }
      showRoute(parts.get(i).route(), assets);
    }
  }

  private void showRoute(List<QuotedHop> route, Assets assets) {
    Table table = new Table("NODE", "CHAIN", "RECEIVED", "FEE");
    for (QuotedHop hop : route) {
      BigInteger fee = hop.fee();
      table.row(
          hop.node().toString(),
          Long.toString(hop.chainId()),
          assets.format(hop.chainId(), hop.assetId(), hop.amount()),
          fee == null ? "" : assets.format(hop.chainId(), hop.assetId(), fee));
    }
    print(table);
  }

  private void showHubs(List<HubAdvert> adverts, Assets assets) {
    if (adverts.isEmpty()) {
      print("No hub has advertised itself to this node.");
      return;
    }
    Table table = new Table("HUB", "OFFERS");
    for (HubAdvert advert : adverts) {
      List<String> offers = new ArrayList<>();
      advert.addresses().forEach(address -> offers.add("at " + address));
      advert.links().forEach(link -> offers.add(describe(link, assets)));
      advert.exchanges().forEach(exchange -> offers.add(describe(exchange, assets)));
      table.row(advert.hub().toString(), offers.isEmpty() ? "nothing" : offers.get(0));
      offers.stream().skip(1).forEach(offer -> table.row("", offer));
    }
    print(table);
  }

  private static String describe(AdvertisedLink link, Assets assets) {
    return "to %s for %s + %s ppm"
        .formatted(
            link.node(),
            assets.format(link.chainId(), link.assetId(), link.feeFlat()),
            link.feePpm());
  }

  private static String describe(AdvertisedExchange exchange, Assets assets) {
    return "%s for %s, at %s"
        .formatted(
            nameOf(exchange.chainId(), exchange.assetId(), assets),
            nameOf(exchange.fromChainId(), exchange.fromAssetId(), assets),
            exchange.rate());
  }

  private static String nameOf(long chainId, Address assetId, Assets assets) {
    return assets
            .find(chainId, assetId)
            .map(asset -> asset.unit().symbol())
            .orElse(assetId.toString())
        + " on chain "
        + chainId;
  }
}
