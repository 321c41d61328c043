package io.sluice.wire.codec;

import io.sluice.protocol.MissingCase;
import io.sluice.protocol.message.AdvertMessage;
import io.sluice.protocol.route.Advert;
import io.sluice.wire.schema.Schema;

/** The messages that spread adverts. */
final class AdvertCodec {
  private AdvertCodec() {}

  static void write(AdvertMessage message, Schema.Envelope.Builder out) {
    if (message instanceof AdvertMessage.Adverts some) {
      out.setAdverts(
          Schema.Adverts.newBuilder()
              .setMore(some.more())
              .addAllAdverts(some.adverts().stream().map(AdvertCodec::writeAdvert).toList()));
    } else if (message instanceof AdvertMessage.AdvertRequest) {
      out.setAdvertRequest(Schema.AdvertRequest.getDefaultInstance());
    } else {
      throw MissingCase.of(AdvertMessage.class, message);
    }
  }

  static AdvertMessage read(Schema.Adverts in) {
    return new AdvertMessage.Adverts(
        Values.list(
            "adverts",
            AdvertMessage.Adverts.MAX_ADVERTS,
            in.getAdvertsList(),
            AdvertCodec::readAdvert),
        in.getMore());
  }

  private static Schema.Advert writeAdvert(Advert advert) {
    Schema.Advert.Builder out =
        Schema.Advert.newBuilder()
            .setHub(Values.write(advert.hub()))
            .setVersion(advert.version())
            .addAllAddresses(advert.offer().addresses())
            .setSignature(Values.write(advert.signature()));
    for (Advert.Link link : advert.offer().links()) {
      out.addLinks(
          Schema.Advert.Link.newBuilder()
              .setTo(RouteCodec.write(link.to()))
              .setFee(RouteCodec.write(link.fee())));
    }
    for (Advert.Exchange exchange : advert.offer().exchanges()) {
      out.addExchanges(
          Schema.Advert.Exchange.newBuilder()
              .setFrom(Values.write(exchange.from()))
              .setTo(Values.write(exchange.to()))
              .setRate(RouteCodec.write(exchange.rate())));
    }
    return out.build();
  }

  private static Advert readAdvert(Schema.Advert in) {
    Advert.Offer offer =
        new Advert.Offer(
            in.getAddressesList(),
            Values.list(
                "links",
                Advert.MAX_LINKS,
                in.getLinksList(),
                link ->
                    new Advert.Link(
                        RouteCodec.stop(link.getTo()),
                        RouteCodec.fee(link.hasFee(), link.getFee()))),
            Values.list(
                "exchanges",
                Advert.MAX_EXCHANGES,
                in.getExchangesList(),
                exchange ->
                    new Advert.Exchange(
                        Values.asset(exchange.getFrom()),
                        Values.asset(exchange.getTo()),
                        RouteCodec.rate(exchange.getRate()))));
    return new Advert(
        Values.address(in.getHub()),
        Values.uint63(in.getVersion()),
        offer,
        Values.signature(in.getSignature()));
  }
}
