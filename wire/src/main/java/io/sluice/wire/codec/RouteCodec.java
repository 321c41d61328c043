package io.sluice.wire.codec;

import io.sluice.protocol.route.FeeTerms;
import io.sluice.protocol.route.Rate;
import io.sluice.protocol.route.Stop;
import io.sluice.wire.schema.Schema;

/** The values that quotes and adverts share. */
final class RouteCodec {
  private RouteCodec() {}

  static Schema.Stop write(Stop stop) {
    return Schema.Stop.newBuilder()
        .setNode(Values.write(stop.node()))
        .setAsset(Values.write(stop.asset()))
        .build();
  }

  static Schema.Fee write(FeeTerms fee) {
    return Schema.Fee.newBuilder().setFlat(Values.write(fee.flat())).setPpm(fee.ppm()).build();
  }

  static Schema.Rate write(Rate rate) {
    return Schema.Rate.newBuilder()
        .setTaken(Values.write(rate.taken()))
        .setGiven(Values.write(rate.given()))
        .build();
  }

  static Stop stop(Schema.Stop in) {
    return new Stop(Values.address(in.getNode()), Values.asset(in.getAsset()));
  }

  static FeeTerms fee(boolean present, Schema.Fee in) {
    if (!present) {
      throw new IllegalArgumentException("the fee is missing");
    }
    return new FeeTerms(Values.amount(in.getFlat()), in.getPpm());
  }

  static Rate rate(Schema.Rate in) {
    return new Rate(Values.amount(in.getTaken()), Values.amount(in.getGiven()));
  }
}
