package io.sluice.hub.view;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.hub.json.Json;
import io.sluice.protocol.stream.Billing;
import io.sluice.protocol.stream.OfferTerms;
import io.sluice.protocol.stream.SpendLimits;
import io.sluice.protocol.stream.StreamState;
import java.util.Optional;

/** Streams as the API shows them. */
public final class StreamJson {
  /** Whether it still serves. */
  public enum Status {
    OPEN,
    CLOSED
  }

  /** Which side this node is. */
  public enum Role {
    PROVIDER,
    CONSUMER
  }

  private StreamJson() {}

  public static ObjectNode of(StreamState state) {
    OfferTerms terms = state.terms();
    ObjectNode json =
        Json.object()
            .put("streamId", state.id().toString())
            .put("status", Json.word(state.isOpen() ? Status.OPEN : Status.CLOSED))
            .put("role", Json.word(state.isProvided() ? Role.PROVIDER : Role.CONSUMER))
            .put("counterparty", state.agreement().peer().node().toString())
            .put("seconds", state.bill().usage().seconds())
            .put("bytes", state.counted().bytes())
            .put("billedBytes", state.bill().usage().bytes())
            .put("billed", state.bill().total().toString())
            .put("paid", state.paid().toString())
            .put("settled", state.isSettled())
            .put("openedAt", state.agreement().openedAt().toString());
    json.setAll(of(terms));
    Optional.ofNullable(state.closed())
        .ifPresent(
            closed ->
                json.put("closeReason", Json.word(closed.reason()))
                    .put("closedAt", closed.at().toString()));
    SpendLimits limits = state.agreement().limits();
    return limits == null
        ? json.put("allowedBytes", Billing.allowedBytes(state))
        : json.put("fee", state.fees().toString())
            .put("budget", limits.budget().toString())
            .put("leewayBytes", limits.leewayBytes());
  }

  public static ObjectNode of(OfferTerms terms) {
    return Json.object()
        .put("chainId", terms.asset().ledger().chainId())
        .put("assetId", terms.asset().token().toString())
        .put("pricePerHour", terms.prices().perHour().toString())
        .put("pricePerGiB", terms.prices().perGiB().toString())
        .put("maxUnpaid", terms.maxUnpaid().toString())
        .put("periodSeconds", terms.period().toSeconds())
        .put("memo", terms.memo());
  }
}
