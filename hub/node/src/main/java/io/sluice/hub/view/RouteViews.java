package io.sluice.hub.view;

import static java.util.Objects.requireNonNullElse;

import io.sluice.api.payment.AdvertisedExchange;
import io.sluice.api.payment.AdvertisedLink;
import io.sluice.api.payment.HubAdvert;
import io.sluice.api.payment.PaymentQuote;
import io.sluice.api.payment.PaymentSource;
import io.sluice.api.payment.QuotedHop;
import io.sluice.api.payment.QuotedPart;
import io.sluice.protocol.route.Advert;
import io.sluice.protocol.route.Hop;
import io.sluice.protocol.route.LockPlan;
import io.sluice.protocol.route.Stop;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.ChannelId;
import java.math.BigInteger;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Routes and adverts as the API shows them. */
public final class RouteViews {
  private RouteViews() {}

  /** The route of a lock in one of the node's channels, whose other party is the first stop. */
  public static QuotedPart part(ChannelId channel, Stop first, LockPlan plan) {
    Hop sent = new Hop(first.node(), first.asset(), plan.amount(), plan.expiry());
    List<Hop> hops = Stream.concat(Stream.of(sent), plan.route().stream()).toList();
    Hop last = hops.get(hops.size() - 1);
    List<QuotedHop> route = new ArrayList<>();
    for (int i = 0; i < hops.size(); i++) {
      Hop hop = hops.get(i);
      BigInteger fee = i + 1 < hops.size() ? feeBetween(hop, hops.get(i + 1)) : null;
      route.add(
          new QuotedHop(
              hop.node(),
              chainOf(hop.asset()),
              hop.asset().token(),
              hop.amount(),
              hop.expiry(),
              fee));
    }
    return new QuotedPart(
        channel,
        last.amount(),
        requireNonNullElse(feeBetween(sent, last), BigInteger.ZERO),
        List.copyOf(route));
  }

  public static PaymentQuote quote(List<QuotedPart> parts) {
    QuotedPart first = parts.get(0);
    QuotedHop from = first.route().get(0);
    QuotedHop to = first.route().get(first.route().size() - 1);
    return new PaymentQuote(
        to.chainId(),
        to.assetId(),
        parts.stream().map(QuotedPart::amount).reduce(Amount.ZERO, Amount::plus),
        parts.stream().map(QuotedPart::fee).reduce(BigInteger.ZERO, BigInteger::add),
        new PaymentSource(
            from.chainId(),
            from.assetId(),
            parts.stream()
                .map(part -> part.route().get(0).amount())
                .reduce(Amount.ZERO, Amount::plus)),
        first.channelAddress(),
        first.route(),
        parts,
        null,
        null,
        null,
        null);
  }

  public static HubAdvert of(Advert advert) {
    Advert.Offer offer = advert.offer();
    return new HubAdvert(
        advert.hub(),
        Instant.ofEpochMilli(advert.version()),
        offer.addresses(),
        offer.links().stream()
            .map(
                link ->
                    new AdvertisedLink(
                        link.to().node(),
                        chainOf(link.to().asset()),
                        link.to().asset().token(),
                        link.fee().flat(),
                        link.fee().ppm()))
            .toList(),
        offer.exchanges().stream()
            .map(
                exchange ->
                    new AdvertisedExchange(
                        chainOf(exchange.to()),
                        exchange.to().token(),
                        chainOf(exchange.from()),
                        exchange.from().token(),
                        exchange.rate().toString()))
            .toList());
  }

  /** Null across an exchange. */
  private static @Nullable BigInteger feeBetween(Hop in, Hop out) {
    return in.asset().equals(out.asset())
        ? in.amount().units().subtract(out.amount().units())
        : null;
  }

  private static long chainOf(Asset asset) {
    return asset.ledger().chainId();
  }
}
