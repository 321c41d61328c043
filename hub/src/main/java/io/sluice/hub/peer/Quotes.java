package io.sluice.hub.peer;

import io.sluice.hub.channel.ChannelDirectory;
import io.sluice.hub.channel.ChannelServices;
import io.sluice.hub.channel.Channels;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.message.QuoteMessage;
import io.sluice.protocol.message.QuoteMessage.Quote;
import io.sluice.protocol.message.QuoteMessage.QuoteRefused;
import io.sluice.protocol.message.QuoteMessage.QuoteRequest;
import io.sluice.protocol.route.FeeTerms;
import io.sluice.protocol.route.HopTerms;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Asset;
import io.sluice.wire.bus.Envelope;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;

/** Asks hubs for their terms, and gives ours. */
public final class Quotes {
  private static final Duration VALID_FOR = Duration.ofSeconds(10);

  private final ChannelServices services;
  private final Channels channels;
  private final Questions<QuoteRequest, QuoteMessage> questions;
  private final Map<Map.Entry<Address, QuoteRequest>, HopTerms> valid = new ConcurrentHashMap<>();

  public Quotes(ChannelServices services, Channels channels) {
    this.services = services;
    this.channels = channels;
    this.questions = new Questions<>(services.bus(), services.signer().address());
  }

  public CompletableFuture<HopTerms> ask(Address hub, Address payee, Asset asset) {
    QuoteRequest request = new QuoteRequest(payee, asset);
    HopTerms known = valid.get(Map.entry(hub, request));
    if (known != null) {
      return CompletableFuture.completedFuture(known);
    }
    return questions
        .ask(hub, request, request)
        .thenApply(
            answer -> {
              if (answer instanceof QuoteRefused refused) {
                throw new RefusedException(refused.failure());
              }
              return keep(Map.entry(hub, request), (Quote) answer);
            });
  }

  void onMessage(Address sender, QuoteMessage message) {
    if (message instanceof QuoteRequest request) {
      services.bus().publish(new Envelope(services.signer().address(), sender, answerTo(request)));
    } else {
      questions.answer(sender, new QuoteRequest(message.payee(), message.asset()), message);
    }
  }

  void forget(Address hub) {
    questions.forget(hub);
    valid.keySet().removeIf(key -> key.getKey().equals(hub));
  }

  private HopTerms keep(Map.Entry<Address, QuoteRequest> key, Quote quote) {
    if (valid.putIfAbsent(key, quote.terms()) == null) {
      long millis = Collections.min(List.of(quote.validFor(), VALID_FOR)).toMillis();
      CompletableFuture.delayedExecutor(millis, TimeUnit.MILLISECONDS, Runnable::run)
          .execute(() -> valid.remove(key));
    }
    return quote.terms();
  }

  private QuoteMessage answerTo(QuoteRequest request) {
    try {
      return new Quote(
          request.payee(), request.asset(), termsFor(request.payee(), request.asset()), VALID_FOR);
    } catch (RefusedException e) {
      return new QuoteRefused(request.payee(), request.asset(), e.failure());
    }
  }

  private HopTerms termsFor(Address payee, Asset asset) {
    if (!services.hub()) {
      throw Reason.NO_ROUTE.exception(services.signer().address() + " is not a hub");
    }
    FeeTerms fee = services.chains().asset(asset).fee();
    ChannelDirectory.Entry channel =
        channels
            .directory()
            .bestFor(payee, asset)
            .orElseThrow(
                () -> Reason.NO_ROUTE.exception("the hub has no open channel with " + payee));
    // A channel is loaded as soon as its counterparty connects.
    ChannelDirectory.Summary summary = channel.summary();
    if (summary == null || !services.bus().isConnected(payee)) {
      throw Reason.PEER_OFFLINE.exception("the payee " + payee + " is not connected to its hub");
    }
    return new HopTerms(
        fee,
        services.chains().get(asset.ledger()).config().timing().hopGap(),
        summary.disputeTimeout());
  }
}
