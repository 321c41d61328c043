package io.sluice.hub.methods;

import static io.sluice.hub.call.Schema.INTEGER;
import static io.sluice.hub.call.Schema.OBJECT;
import static io.sluice.hub.call.Schema.TEXT;
import static io.sluice.hub.methods.Shapes.ADDRESS;
import static io.sluice.hub.methods.Shapes.AMOUNT;
import static io.sluice.hub.methods.Shapes.SECONDS;
import static io.sluice.hub.methods.Shapes.TIME;
import static io.sluice.hub.methods.Shapes.WORD;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.hub.call.Schema;
import io.sluice.hub.json.Json;
import io.sluice.hub.payment.Routing;
import io.sluice.protocol.route.Advert;
import io.sluice.protocol.route.Hop;
import io.sluice.protocol.route.Stop;
import io.sluice.protocol.value.Asset;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Routes and adverts as the API shows them. */
final class RouteJson {
  private static final Schema IN_ASSET = OBJECT.with("chainId", INTEGER).with("assetId", ADDRESS);
  private static final Schema AT_NODE = IN_ASSET.with("node", ADDRESS);
  private static final Schema EXCHANGED =
      IN_ASSET.with("fromChainId", INTEGER).with("fromAssetId", ADDRESS);

  static final Schema ROUTE =
      EXCHANGED
          .with("amount fee fromAmount", AMOUNT)
          .with("channelAddress", WORD)
          .with("route", AT_NODE.with("amount fee?", AMOUNT).with("expiry", SECONDS).list());
  static final Schema ADVERT =
      OBJECT
          .with("hub", ADDRESS)
          .with("issuedAt", TIME)
          .with("addresses", TEXT.list())
          .with("links", AT_NODE.with("feeFlat", AMOUNT).with("feePpm", INTEGER).list())
          .with("exchanges", EXCHANGED.with("rate", TEXT).list());

  private RouteJson() {}

  /** One entry for each node that gets a lock, with what it keeps unless it exchanges. */
  static ObjectNode of(Routing.Route route) {
    Stop first = route.path().first();
    List<Hop> hops =
        Stream.concat(
                Stream.of(
                    new Hop(
                        first.node(), first.asset(), route.plan().amount(), route.plan().expiry())),
                route.plan().route().stream())
            .toList();
    Hop last = hops.get(hops.size() - 1);
    ObjectNode json =
        withAsset(Json.object(), last.asset())
            .put("amount", last.amount().toString())
            .put("fee", feeBetween(hops.get(0), last).orElse("0"))
            .put("fromChainId", first.asset().ledger().chainId())
            .put("fromAssetId", first.asset().token().toString())
            .put("fromAmount", route.plan().amount().toString())
            .put("channelAddress", route.channel().toString());
    ArrayNode stops = json.putArray("route");
    for (int i = 0; i < hops.size(); i++) {
      Hop hop = hops.get(i);
      ObjectNode stop =
          withAsset(stops.addObject().put("node", hop.node().toString()), hop.asset())
              .put("amount", hop.amount().toString())
              .put("expiry", Long.toString(hop.expiry().getEpochSecond()));
      if (i + 1 < hops.size()) {
        feeBetween(hop, hops.get(i + 1)).ifPresent(fee -> stop.put("fee", fee));
      }
    }
    return json;
  }

  static ObjectNode of(Advert advert) {
    Advert.Offer offer = advert.offer();
    ObjectNode json =
        Json.object()
            .put("hub", advert.hub().toString())
            .put("issuedAt", Instant.ofEpochMilli(advert.version()).toString());
    json.set("addresses", Json.texts(offer.addresses()));
    json.set(
        "links",
        Json.array(
            offer.links().stream()
                .map(
                    link ->
                        withAsset(
                                Json.object().put("node", link.to().node().toString()),
                                link.to().asset())
                            .put("feeFlat", link.fee().flat().toString())
                            .put("feePpm", link.fee().ppm()))));
    json.set(
        "exchanges",
        Json.array(
            offer.exchanges().stream()
                .map(
                    exchange ->
                        withAsset(Json.object(), exchange.to())
                            .put("fromChainId", exchange.from().ledger().chainId())
                            .put("fromAssetId", exchange.from().token().toString())
                            .put("rate", exchange.rate().toString()))));
    return json;
  }

  private static Optional<String> feeBetween(Hop in, Hop out) {
    return in.asset().equals(out.asset())
        ? Optional.of(in.amount().units().subtract(out.amount().units()).toString())
        : Optional.empty();
  }

  private static ObjectNode withAsset(ObjectNode json, Asset asset) {
    return json.put("chainId", asset.ledger().chainId()).put("assetId", asset.token().toString());
  }
}
