package io.sluice.hub.view;

import io.sluice.api.stream.StreamInfo;
import io.sluice.api.stream.StreamOfferInfo;
import io.sluice.api.stream.StreamTerms;
import io.sluice.protocol.stream.Billing;
import io.sluice.protocol.stream.OfferTerms;
import io.sluice.protocol.stream.SpendLimits;
import io.sluice.protocol.stream.StreamOffer;
import io.sluice.protocol.stream.StreamState;

/** Streams and their offers as the API shows them. */
public final class StreamViews {
  private StreamViews() {}

  public static StreamInfo of(StreamState state) {
    SpendLimits limits = state.agreement().limits();
    var closed = state.closed();
    return new StreamInfo(
        state.id().value(),
        state.isOpen() ? StreamInfo.Status.OPEN : StreamInfo.Status.CLOSED,
        state.isProvided() ? StreamInfo.Role.PROVIDER : StreamInfo.Role.CONSUMER,
        state.agreement().peer().node(),
        state.bill().usage().seconds(),
        state.counted().bytes(),
        state.bill().usage().bytes(),
        state.bill().total(),
        state.paid(),
        state.isSettled(),
        state.agreement().openedAt(),
        of(state.terms()),
        closed == null ? null : Enums.sameName(StreamInfo.Ending.class, closed.reason()),
        closed == null ? null : closed.at(),
        limits == null ? Billing.allowedBytes(state) : null,
        limits == null ? null : state.fees(),
        limits == null ? null : limits.budget(),
        limits == null ? null : limits.leewayBytes());
  }

  public static StreamOfferInfo of(StreamOffer offer) {
    OfferTerms terms = offer.terms();
    return new StreamOfferInfo(of(terms), offer.text(), terms.provider(), terms.expiry());
  }

  private static StreamTerms of(OfferTerms terms) {
    return new StreamTerms(
        terms.asset().ledger().chainId(),
        terms.asset().token(),
        terms.prices().perHour(),
        terms.prices().perGiB(),
        terms.maxUnpaid(),
        terms.period(),
        terms.memo());
  }
}
