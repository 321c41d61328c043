package io.sluice.hub.paywall;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.api.tab.AnswerTabMessage;
import io.sluice.api.tab.TabMessage;
import io.sluice.hub.client.ApiClient;
import io.sluice.hub.json.Mappings;
import io.sluice.hub.time.Scheduler;
import io.sluice.hub.x402.TabOffer;
import io.sluice.hub.x402.TabReceipt;
import io.sluice.hub.x402.TabVoucher;
import io.sluice.hub.x402.X402;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.tab.TabKey;
import io.sluice.protocol.value.Amount;
import java.math.BigInteger;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.eclipse.jetty.http.HttpFields;

/** The scheme {@value TabOffer#SCHEME}: requests spend a payment that was made in advance. */
final class TabScheme implements PaymentScheme {
  /** How many requests at the highest price a tab may hold. */
  private static final BigInteger MOST_REQUESTS = BigInteger.valueOf(20_000);

  private static final Duration INVOICE_LIFE = Duration.ofMinutes(5);

  private final ApiClient node;
  private final Paywall.Setup setup;

  private final String network;
  private final Amount maxTab;
  private final HeldTabs held;

  TabScheme(ApiClient node, Paywall.Setup setup, Scheduler scheduler) {
    this.node = node;
    this.setup = setup;

    this.network = X402.network(setup.prices().chainId());
    this.maxTab =
        Amount.clamped(
            setup.prices().highestPrice().units().max(BigInteger.ONE).multiply(MOST_REQUESTS));
    this.held = new HeldTabs(node, setup.prices().chainId(), setup.prices().token(), scheduler);
  }

  @Override
  public boolean isShownIn(PricedRequest request) {
    return request.schemeName().equals(TabOffer.SCHEME);
  }

  @Override
  public CompletableFuture<ObjectNode> offer(PricedRequest request) {
    return completedFuture(
        (ObjectNode)
            Mappings.toJson(
                new TabOffer(
                    TabOffer.SCHEME,
                    network,
                    request.price(),
                    setup.prices().token(),
                    setup.payee(),
                    INVOICE_LIFE,
                    new TabOffer.Extra(
                        "upfront",
                        maxTab,
                        setup.tabIdleTime(),
                        request.route().metered() ? true : null,
                        true))));
  }

  @Override
  public CompletableFuture<Reservation> reserve(PricedRequest request) {
    TabVoucher voucher = TabVoucher.in(request.payment()).orElse(null);
    if (voucher == null) {
      return failedFuture(
          malformed(
              X402.SIGNATURE
                  + " is no x402 version 2 payload with a tabId, counter, limit and mac"));
    }
    if (request.price().exceeds(voucher.limit())) {
      return failedFuture(
          new PaymentRefusal(
              PaymentRefusal.Kind.PAY_AGAIN,
              TabReceipt.ofFailure(network, TabReceipt.LIMIT_TOO_LOW, null),
              "the price is above the request's limit"));
    }
    return held.reserve(
        voucher.tabId(), voucher.counter(), request.price(), key -> isFor(voucher, key, request));
  }

  @Override
  public boolean isMessage(HttpFields headers) {
    return headers.contains(TabOffer.MESSAGE);
  }

  @Override
  public CompletableFuture<JsonNode> answerMessage(HttpFields headers) {
    TabMessage message;
    try {
      message =
          Mappings.fromJson(
              X402.decode(headers.get(TabOffer.MESSAGE))
                  .orElseThrow(
                      () -> new IllegalArgumentException("it is no JSON object in Base64")),
              TabMessage.class);
    } catch (IllegalArgumentException e) {
      return failedFuture(malformed(TabOffer.MESSAGE + " is malformed: " + e.getMessage()));
    }
    return node.callAsync(
            new AnswerTabMessage(
                message,
                setup.prices().token(),
                setup.prices().chainId(),
                maxTab,
                setup.tabIdleTime()))
        .thenCompose(
            answer ->
                held.update(answer, /* report= */ !message.action().equals(TabMessage.TOP_UP)))
        .thenApply(Mappings::toJson)
        .exceptionallyCompose(
            error ->
                failedFuture(
                    RefusedException.in(error)
                        .filter(
                            known ->
                                known.reason() == Reason.INVALID_PROOF
                                    || known.reason() == Reason.LIMIT_EXCEEDED)
                        .<Throwable>map(known -> malformed(known.failure().detail()))
                        .orElse(error)));
  }

  @Override
  public void close() {
    held.close();
  }

  /** A client or a proxy may drop an empty query, or tidy the path as the paywall does. */
  private static boolean isFor(TabVoucher voucher, TabKey key, PricedRequest request) {
    String sent = request.sentTarget();
    return voucher.isFor(key, request.method(), sent)
        || voucher.isFor(key, request.method(), request.target())
        || (sent.indexOf('?') == sent.length() - 1
            && voucher.isFor(key, request.method(), sent.replace("?", "")));
  }

  private PaymentRefusal malformed(String why) {
    return new PaymentRefusal(
        PaymentRefusal.Kind.MALFORMED,
        TabReceipt.ofFailure(network, X402.INVALID_PAYLOAD, null),
        why);
  }
}
