package io.sluice.wire.codec;

import io.sluice.protocol.message.QuoteMessage;
import io.sluice.protocol.message.QuoteMessage.Quote;
import io.sluice.protocol.message.QuoteMessage.QuoteRefused;
import io.sluice.protocol.message.QuoteMessage.QuoteRequest;
import io.sluice.protocol.route.FeeTerms;
import io.sluice.protocol.route.HopTerms;
import io.sluice.wire.schema.Schema;

/** The messages about a hub's terms. */
final class QuoteCodec {
  private QuoteCodec() {}

  static void write(QuoteMessage message, Schema.Envelope.Builder out) {
    if (message instanceof QuoteRequest request) {
      out.setQuoteRequest(
          Schema.QuoteRequest.newBuilder()
              .setPayee(Values.write(request.payee()))
              .setAsset(Values.write(request.asset())));
    } else if (message instanceof Quote quote) {
      HopTerms terms = quote.terms();
      out.setQuote(
          Schema.Quote.newBuilder()
              .setPayee(Values.write(quote.payee()))
              .setAsset(Values.write(quote.asset()))
              .setFlatFee(Values.write(terms.fee().flat()))
              .setFeePpm(terms.fee().ppm())
              .setGapSeconds(Values.write(terms.gap()))
              .setDisputeTimeoutSeconds(Values.write(terms.disputeTimeout()))
              .setValidForSeconds(Values.write(quote.validFor())));
    } else if (message instanceof QuoteRefused refused) {
      out.setQuoteRefused(
          Schema.QuoteRefused.newBuilder()
              .setPayee(Values.write(refused.payee()))
              .setAsset(Values.write(refused.asset()))
              .setFailure(Values.write(refused.failure())));
    } else {
      throw Values.noEncoding(message);
    }
  }

  static QuoteRequest read(Schema.QuoteRequest in) {
    return new QuoteRequest(Values.address(in.getPayee()), Values.asset(in.getAsset()));
  }

  static Quote read(Schema.Quote in) {
    return new Quote(
        Values.address(in.getPayee()),
        Values.asset(in.getAsset()),
        new HopTerms(
            new FeeTerms(Values.amount(in.getFlatFee()), in.getFeePpm()),
            Values.duration(in.getGapSeconds()),
            Values.duration(in.getDisputeTimeoutSeconds())),
        Values.duration(in.getValidForSeconds()));
  }

  static QuoteRefused read(Schema.QuoteRefused in) {
    return new QuoteRefused(
        Values.address(in.getPayee()),
        Values.asset(in.getAsset()),
        Values.failure(in.hasFailure(), in.getFailure()));
  }
}
