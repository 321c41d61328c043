package io.sluice.hub.methods;

import static java.util.Objects.requireNonNullElse;
import static java.util.concurrent.CompletableFuture.completedFuture;

import io.sluice.api.Scope;
import io.sluice.api.stream.CloseStream;
import io.sluice.api.stream.GetStream;
import io.sluice.api.stream.ListStreams;
import io.sluice.api.stream.OfferStream;
import io.sluice.api.stream.OpenStream;
import io.sluice.api.stream.QuoteStream;
import io.sluice.api.stream.ReportBytes;
import io.sluice.api.stream.StreamInfo;
import io.sluice.api.stream.StreamOfferInfo;
import io.sluice.hub.call.Caller;
import io.sluice.hub.call.WaitLimits;
import io.sluice.hub.chain.Chains;
import io.sluice.hub.json.Errors;
import io.sluice.hub.payment.IdempotencyKeys;
import io.sluice.hub.stream.Streams;
import io.sluice.hub.view.StreamViews;
import io.sluice.persistence.history.SlicedReads;
import io.sluice.persistence.history.StreamTable;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.stream.ConsumerRules;
import io.sluice.protocol.stream.OfferTerms;
import io.sluice.protocol.stream.Prices;
import io.sluice.protocol.stream.SpendLimits;
import io.sluice.protocol.stream.StreamId;
import io.sluice.protocol.stream.StreamOffer;
import io.sluice.protocol.stream.StreamState;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.PaymentId;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/** Metered streams. */
public record StreamMethods(
    Chains chains, Streams streams, IdempotencyKeys keys, SlicedReads slices) implements Methods {
  private static final Duration DEFAULT_PERIOD = Duration.ofSeconds(10);
  private static final Duration DEFAULT_LIFE = Duration.ofDays(1);

  public CompletableFuture<StreamOfferInfo> offer(OfferStream request) {
    Prices prices = new Prices(request.pricePerHour(), request.pricePerGiB());
    if (prices.perHour().isZero() && prices.perGiB().isZero()) {
      throw Errors.invalid("pricePerHour or pricePerGiB", "one must be more than zero");
    }
    StreamOffer offer =
        streams.offer(
            Parameters.asset(chains, request.chainId(), request.assetId()),
            prices,
            Errors.parse(
                "maxUnpaid", request.maxUnpaid(), credit -> OfferTerms.checkCredit(prices, credit)),
            requireNonNullElse(request.periodSeconds(), DEFAULT_PERIOD),
            requireNonNullElse(request.expirySeconds(), DEFAULT_LIFE),
            Parameters.memo(request.memo()));
    return completedFuture(StreamViews.of(offer));
  }

  public CompletableFuture<StreamOfferInfo> quote(QuoteStream request) {
    return completedFuture(StreamViews.of(StreamOffer.parse(request.offer())));
  }

  public CompletableFuture<StreamInfo> open(OpenStream request, Caller caller) {
    SpendLimits limits =
        new SpendLimits(
            request.budget(),
            request.maxFee(),
            requireNonNullElse(request.leewayBytes(), ConsumerRules.DEFAULT_LEEWAY_BYTES),
            caller.tokenName().orElse(null));
    StreamOffer offer = StreamOffer.parse(request.offer());
    PaymentId id = Parameters.givenId(request);
    return (id == null
            ? streams.open(offer, limits, (handle, stream) -> {})
            : openOnce(id, caller, offer, limits))
        .thenApply(StreamViews::of);
  }

  public CompletableFuture<StreamInfo> report(ReportBytes request, Caller caller) {
    Duration wait = WaitLimits.of(request);
    return allowed(request.streamId(), caller)
        .thenCompose(
            id -> Errors.parse("bytes", request.bytes(), bytes -> streams.report(id, bytes, wait)))
        .thenApply(StreamViews::of);
  }

  public CompletableFuture<StreamInfo> get(GetStream request) {
    return streams.get(new StreamId(request.streamId())).thenApply(StreamViews::of);
  }

  public CompletableFuture<StreamInfo> close(CloseStream request, Caller caller) {
    Duration wait = WaitLimits.of(request);
    return allowed(request.streamId(), caller)
        .thenCompose(id -> streams.close(id, wait))
        .thenApply(StreamViews::of);
  }

  public CompletableFuture<List<StreamInfo>> list(ListStreams request) {
    StreamTable.Filter filter =
        new StreamTable.Filter(
            request.status() == null ? null : request.status() == StreamInfo.Status.OPEN,
            request.role() == null ? null : request.role() == StreamInfo.Role.PROVIDER);
    Bytes32 after = request.after();
    return streams
        .page(
            slices,
            filter,
            after == null ? null : new StreamId(after),
            Parameters.limit(request.limit()))
        .thenApply(page -> page.stream().map(StreamViews::of).toList());
  }

  /** The caller is among the terms of the id, so that no token finds another's stream by it. */
  private CompletableFuture<StreamState> openOnce(
      PaymentId id, Caller caller, StreamOffer offer, SpendLimits limits) {
    String terms =
        "stream %s %s %s".formatted(offer.text(), limits.budget(), caller.grant().name());
    return keys.stream(id, terms)
        .thenCompose(
            earlier ->
                earlier.isPresent()
                    ? streams.get(earlier.get())
                    : streams.open(offer, limits, IdempotencyKeys.takenByStream(id, terms)));
  }

  /** A consumer's report makes the node pay, so only the token whose budget pays may make one. */
  private CompletableFuture<StreamId> allowed(Bytes32 streamId, Caller caller) {
    Optional<String> spender = caller.spender();
    return streams
        .get(new StreamId(streamId))
        .thenApply(
            state -> {
              SpendLimits limits = state.agreement().limits();
              if (spender.isPresent()
                  && limits != null
                  && !spender.get().equals(limits.spender())) {
                throw Reason.FORBIDDEN.exception("another token opened this stream");
              }
              if (limits == null && !caller.grant().hasAny(Set.of(Scope.INVOICE))) {
                throw Reason.FORBIDDEN.exception(
                    "a provider's stream needs a token with the scope invoice or admin");
              }
              return state.id();
            });
  }
}
