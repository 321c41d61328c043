package io.sluice.wire.codec;

import io.sluice.protocol.MissingCase;
import io.sluice.protocol.message.QuoteMessage;
import io.sluice.protocol.message.QuoteMessage.Quote;
import io.sluice.protocol.message.QuoteMessage.QuoteRefused;
import io.sluice.protocol.message.QuoteMessage.QuoteRequest;
import io.sluice.protocol.route.HopTerms;
import io.sluice.protocol.route.LockNote;
import io.sluice.protocol.route.SignedTerms;
import io.sluice.protocol.value.BlockTimes;
import io.sluice.protocol.value.Denomination;
import io.sluice.wire.schema.Schema;
import java.util.Optional;

/** The messages about a hub's terms. */
final class QuoteCodec {
  private QuoteCodec() {}

  static void write(QuoteMessage message, Schema.Envelope.Builder out) {
    Schema.QuoteRequest.Builder request =
        Schema.QuoteRequest.newBuilder().setFrom(Values.write(message.request().from()));
    message.request().stops().forEach(stop -> request.addStops(RouteCodec.write(stop)));
    if (message instanceof Quote quote) {
      Schema.Quote.Builder answer =
          Schema.Quote.newBuilder()
              .setRequest(request)
              .addAllTerms(quote.terms().stream().map(QuoteCodec::writeTerms).toList());
      Optional.ofNullable(quote.delivered())
          .ifPresent(unit -> answer.setSymbol(unit.symbol()).setDecimals(unit.decimals()));
      out.setQuote(answer);
    } else if (message instanceof QuoteRefused refused) {
      out.setQuoteRefused(
          Schema.QuoteRefused.newBuilder()
              .setRequest(request)
              .setFailure(Values.write(refused.failure())));
    } else if (message instanceof QuoteRequest) {
      out.setQuoteRequest(request);
    } else {
      throw MissingCase.of(QuoteMessage.class, message);
    }
  }

  static QuoteRequest read(Schema.QuoteRequest in) {
    return new QuoteRequest(
        Values.asset(in.getFrom()),
        Values.list("stops", LockNote.MAX_HOPS, in.getStopsList(), RouteCodec::stop));
  }

  static Quote read(Schema.Quote in) {
    return new Quote(
        read(in.getRequest()),
        Values.list("terms", LockNote.MAX_HOPS, in.getTermsList(), QuoteCodec::readTerms),
        in.getSymbol().isEmpty() ? null : new Denomination(in.getSymbol(), in.getDecimals()));
  }

  static QuoteRefused read(Schema.QuoteRefused in) {
    return new QuoteRefused(
        read(in.getRequest()), Values.failure(in.hasFailure(), in.getFailure()));
  }

  private static Schema.Terms writeTerms(SignedTerms signed) {
    HopTerms terms = signed.terms();
    Schema.Terms.Builder out =
        Schema.Terms.newBuilder()
            .setFee(RouteCodec.write(terms.fee()))
            .setGapSeconds(Values.write(terms.gap()))
            .setLongestLockSeconds(Values.write(terms.longestLock()))
            .setUntil(signed.until().getEpochSecond())
            .setSignature(Values.write(signed.signature()));
    Optional.ofNullable(terms.rate()).map(RouteCodec::write).ifPresent(out::setRate);
    return out.build();
  }

  private static SignedTerms readTerms(Schema.Terms in) {
    return new SignedTerms(
        new HopTerms(
            RouteCodec.fee(in.hasFee(), in.getFee()),
            in.hasRate() ? RouteCodec.rate(in.getRate()) : null,
            Values.duration(in.getGapSeconds()),
            Values.duration(in.getLongestLockSeconds())),
        BlockTimes.ofSeconds(in.getUntil()),
        Values.signature(in.getSignature()));
  }
}
