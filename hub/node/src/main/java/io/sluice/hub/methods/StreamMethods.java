package io.sluice.hub.methods;

import static io.sluice.hub.call.Schema.BOOLEAN;
import static io.sluice.hub.call.Schema.INTEGER;
import static io.sluice.hub.call.Schema.OBJECT;
import static io.sluice.hub.call.Schema.TEXT;
import static io.sluice.hub.methods.Shapes.ADDRESS;
import static io.sluice.hub.methods.Shapes.AMOUNT;
import static io.sluice.hub.methods.Shapes.NUMBER;
import static io.sluice.hub.methods.Shapes.TIME;
import static io.sluice.hub.methods.Shapes.WORD;
import static java.util.concurrent.CompletableFuture.completedFuture;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.hub.call.Params;
import io.sluice.hub.call.RpcMethod;
import io.sluice.hub.call.Schema;
import io.sluice.hub.call.Scope;
import io.sluice.hub.call.Spec;
import io.sluice.hub.json.Json;
import io.sluice.hub.payment.IdempotencyKeys;
import io.sluice.hub.view.StreamJson;
import io.sluice.persistence.history.StreamTable;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.invoice.InvoiceTerms;
import io.sluice.protocol.stream.CloseReason;
import io.sluice.protocol.stream.ConsumerRules;
import io.sluice.protocol.stream.OfferTerms;
import io.sluice.protocol.stream.Prices;
import io.sluice.protocol.stream.SpendLimits;
import io.sluice.protocol.stream.StreamId;
import io.sluice.protocol.stream.StreamOffer;
import io.sluice.protocol.stream.StreamState;
import io.sluice.protocol.stream.Usage;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.PaymentId;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** Metered streams. */
record StreamMethods(Api.Backend node) {
  private static final long DEFAULT_PERIOD_SECONDS = 10;
  private static final Duration DEFAULT_LIFE = Duration.ofDays(1);
  private static final Duration DEFAULT_REPORT_WAIT = Duration.ofSeconds(90);
  private static final Duration DEFAULT_CLOSE_WAIT = Duration.ofSeconds(20);

  private static final Schema ONE = OBJECT.with("streamId", WORD);
  private static final Schema STATUS = Schema.oneOf(StreamJson.Status.values());
  private static final Schema ROLE = Schema.oneOf(StreamJson.Role.values());
  private static final Schema PRICED =
      OBJECT.with("assetId", ADDRESS).with("pricePerHour pricePerGiB maxUnpaid", AMOUNT);
  private static final Schema TERMS =
      PRICED.with("chainId periodSeconds", INTEGER).with("memo", TEXT);
  private static final Schema OFFER =
      TERMS.with("offer", TEXT).with("provider", ADDRESS).with("expiresAt", TIME).named("Offer");
  static final Schema STREAM =
      TERMS
          .with("streamId", WORD)
          .with("status", STATUS)
          .with("role", ROLE)
          .with("counterparty", ADDRESS)
          .with("seconds bytes billedBytes allowedBytes? leewayBytes?", INTEGER)
          .with("billed paid fee? budget?", AMOUNT)
          .with("settled", BOOLEAN)
          .with("closeReason?", Schema.oneOf(CloseReason.values()))
          .with("openedAt closedAt?", TIME)
          .named("Stream");

  static final List<RpcMethod<StreamMethods>> ALL =
      List.of(
          Spec.of(
                  "stream_offer",
                  "Names a price for time and bytes, for consumers to open streams on.",
                  Scope.INVOICE)
              .takes(
                  PRICED.with("chainId? periodSeconds? expirySeconds?", NUMBER).with("memo?", TEXT))
              .gives(OFFER)
              .by(StreamMethods::offer),
          Spec.of("stream_quote", "Shows an offer's terms.", Scope.READ, Scope.PAY)
              .takes(OBJECT.with("offer", TEXT))
              .gives(OFFER)
              .by((it, params) -> completedFuture(show(StreamOffer.parse(params.string("offer"))))),
          Spec.of(
                  "stream_open",
                  "Takes an offer. The node then pays the stream's bills.",
                  Scope.PAY)
              .takes(
                  OBJECT
                      .with("offer paymentId?", TEXT)
                      .with("budget maxFee?", AMOUNT)
                      .with("leewayBytes?", NUMBER))
              .gives(STREAM)
              .by(StreamMethods::open),
          Spec.of(
                  "stream_report",
                  "Gives the total of bytes that this side has counted.",
                  Scope.INVOICE,
                  Scope.PAY)
              .takes(ONE.with("bytes waitSeconds?", NUMBER))
              .gives(STREAM)
              .by(StreamMethods::report),
          Spec.of("stream_get", "Shows a stream.", Scope.READ, Scope.INVOICE, Scope.PAY)
              .takes(ONE)
              .gives(STREAM)
              .by((it, params) -> it.node.streams().get(idOf(params)).thenApply(StreamJson::of)),
          Spec.of(
                  "stream_close",
                  "Ends a stream, and waits for its last bill to be paid.",
                  Scope.INVOICE,
                  Scope.PAY)
              .takes(ONE.with("waitSeconds?", NUMBER))
              .gives(STREAM)
              .by(StreamMethods::close),
          Spec.of("stream_list", "Lists streams, newest first.", Scope.READ)
              .takes(
                  OBJECT
                      .with("status?", STATUS)
                      .with("role?", ROLE)
                      .with("after?", WORD)
                      .with("limit?", NUMBER))
              .gives(STREAM.list())
              .by(StreamMethods::list));

  private CompletableFuture<JsonNode> offer(Params params) {
    Prices prices = new Prices(params.amount("pricePerHour"), params.amount("pricePerGiB"));
    if (prices.perHour().isZero() && prices.perGiB().isZero()) {
      throw params.invalid("pricePerHour|pricePerGiB", "one must be more than zero");
    }
    return completedFuture(
        show(
            node.streams()
                .offer(
                    node.assetOf(params, node.chainOf(params)),
                    prices,
                    params.parse(
                        "maxUnpaid", text -> OfferTerms.checkCredit(prices, Amount.parse(text))),
                    Duration.ofSeconds(
                        params
                            .optionalNumber("periodSeconds", 1, OfferTerms.MAX_PERIOD_SECONDS)
                            .orElse(DEFAULT_PERIOD_SECONDS)),
                    Inputs.seconds(params, "expirySeconds", 1).orElse(DEFAULT_LIFE),
                    params.optional("memo", InvoiceTerms::checkMemo).orElse(""))));
  }

  private CompletableFuture<JsonNode> open(Params params) {
    SpendLimits limits =
        new SpendLimits(
            Inputs.positive(params, "budget"),
            params.optionalAmount("maxFee").orElse(null),
            params
                .optionalNumber("leewayBytes", 0, Usage.MAX)
                .orElse(ConsumerRules.DEFAULT_LEEWAY_BYTES),
            params.call().tokenName().orElse(null));
    StreamOffer offer = StreamOffer.parse(params.string("offer"));
    return Inputs.givenId(params)
        .map(id -> openOnce(id, params.call().caller(), offer, limits))
        .orElseGet(() -> node.streams().open(offer, limits, (handle, stream) -> {}))
        .thenApply(StreamJson::of);
  }

  /** The caller is among the terms, so that no token finds another's stream by its id. */
  private CompletableFuture<StreamState> openOnce(
      PaymentId id, String caller, StreamOffer offer, SpendLimits limits) {
    String terms = "stream %s %s %s".formatted(offer.text(), limits.budget(), caller);
    return node.keys().stream(id, terms)
        .thenCompose(
            earlier ->
                earlier.isPresent()
                    ? node.streams().get(earlier.get())
                    : node.streams().open(offer, limits, IdempotencyKeys.takenByStream(id, terms)));
  }

  private CompletableFuture<JsonNode> report(Params params) {
    long bytes = params.number("bytes", 0, Usage.MAX);
    Duration wait = Inputs.seconds(params, "waitSeconds", 0).orElse(DEFAULT_REPORT_WAIT);
    return allowed(params)
        .thenCompose(
            id -> {
              try {
                return node.streams().report(id, bytes, wait);
              } catch (IllegalArgumentException e) {
                throw params.invalid("bytes", String.valueOf(e.getMessage()));
              }
            })
        .thenApply(StreamJson::of);
  }

  private CompletableFuture<JsonNode> close(Params params) {
    Duration wait = Inputs.seconds(params, "waitSeconds", 0).orElse(DEFAULT_CLOSE_WAIT);
    return allowed(params)
        .thenCompose(id -> node.streams().close(id, wait))
        .thenApply(StreamJson::of);
  }

  private CompletableFuture<JsonNode> list(Params params) {
    StreamTable.Filter filter =
        new StreamTable.Filter(
            Inputs.choice(params, "status", StreamJson.Status.values())
                .map(StreamJson.Status.OPEN::equals)
                .orElse(null),
            Inputs.choice(params, "role", StreamJson.Role.values())
                .map(StreamJson.Role.PROVIDER::equals)
                .orElse(null));
    return node.streams()
        .page(filter, params.optional("after", StreamId::parse).orElse(null), Inputs.limit(params))
        .thenApply(page -> Json.array(page.stream().map(StreamJson::of)));
  }

  /** A consumer's report lets money go, so only the token whose money it is may make one. */
  private CompletableFuture<StreamId> allowed(Params params) {
    Optional<String> caller = params.call().spender();
    return node.streams()
        .get(idOf(params))
        .thenApply(
            state -> {
              SpendLimits limits = state.agreement().limits();
              if (caller.isPresent() && limits != null && !caller.get().equals(limits.spender())) {
                throw Reason.FORBIDDEN.exception("another token opened this stream");
              }
              if (caller.isPresent()
                  && limits == null
                  && !params.call().grant().scopes().contains(Scope.INVOICE)) {
                throw Reason.FORBIDDEN.exception(
                    "a provider's stream needs a token with the scope invoice or admin");
              }
              return state.id();
            });
  }

  private static StreamId idOf(Params params) {
    return params.parse("streamId", StreamId::parse);
  }

  private static JsonNode show(StreamOffer offer) {
    OfferTerms terms = offer.terms();
    return StreamJson.of(terms)
        .put("offer", offer.text())
        .put("provider", terms.provider().toString())
        .put("expiresAt", terms.expiry().toString());
  }
}
