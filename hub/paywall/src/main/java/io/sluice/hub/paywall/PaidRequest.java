package io.sluice.hub.paywall;

import io.sluice.api.paywall.OfferResource;
import io.sluice.api.paywall.ProofRedirect;
import io.sluice.api.paywall.RedeemProof;
import io.sluice.api.paywall.ResourceOffer;
import io.sluice.hub.client.ApiClient;
import io.sluice.hub.x402.PaymentPayload;
import io.sluice.hub.x402.PaymentProof;
import io.sluice.hub.x402.PaymentRequired;
import io.sluice.hub.x402.PaymentRequirements;
import io.sluice.hub.x402.Redirects;
import io.sluice.hub.x402.SettleResponse;
import io.sluice.hub.x402.X402;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.value.PaymentId;
import java.time.Duration;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import org.eclipse.jetty.http.HttpStatus;
import org.jspecify.annotations.Nullable;

/** One request for a resource that has a price: its offer, its proof and its receipt. */
final class PaidRequest {
  private static final Duration OFFER_EXPIRY = Duration.ofMinutes(5);
  private static final int MEMO_CHARACTERS = 120;

  private final ApiClient node;
  private final LentProofs loans;
  private final Paywall.Setup setup;
  private final PriceList.Route route;
  private final String method;
  private final String target;
  private volatile @Nullable PaymentProof proof;

  PaidRequest(
      ApiClient node,
      LentProofs loans,
      Paywall.Setup setup,
      PriceList.Route route,
      String method,
      String target) {
    this.node = node;
    this.loans = loans;
    this.setup = setup;
    this.route = route;
    this.method = method;
    this.target = target;
  }

  /** Gets an invoice from the node, and returns what the 402 says. */
  CompletableFuture<PaymentRequired> offer(String url, String why) {
    String memo = method + " " + target.replaceFirst("\\?.*", "");
    PaymentRequired.Resource resource =
        new PaymentRequired.Resource(
            url, route.description().isEmpty() ? null : route.description());
    return node.callAsync(
            new OfferResource(
                resourceOf(method, target),
                route.price(),
                setup.prices().token(),
                setup.prices().chainId(),
                memo.substring(0, Math.min(memo.length(), MEMO_CHARACTERS)),
                OFFER_EXPIRY))
        .thenApply(offer -> PaymentRequired.of(why, resource, requirementsOf(offer)));
  }

  /** Borrows the proof in a {@value X402#SIGNATURE} header from the node. */
  CompletableFuture<LentProofs.Loan> borrow(String header) {
    PaymentProof shown = PaymentPayload.proofIn(header).orElse(null);
    if (shown == null) {
      return CompletableFuture.failedFuture(
          Reason.INVALID_PROOF.exception(
              X402.SIGNATURE + " is no x402 version 2 payload with a preImage and a ticket"));
    }
    proof = shown;
    return borrow(shown, resourceOf(method, target))
        .exceptionallyCompose(
            error ->
                RefusedException.in(error)
                        .filter(known -> known.reason() == Reason.INVALID_PROOF)
                        .isPresent()
                    // 0.1.0 named a resource by its upstream URL, and its proofs do not expire.
                    ? borrow(shown, method + " " + setup.upstream() + target)
                    : CompletableFuture.failedFuture(error));
  }

  boolean isCharged(int status) {
    return HttpStatus.isSuccess(status) || setup.alsoCharged().contains(status);
  }

  /**
   * The target of a redirect, for which the proof must be good too, since a client that follows it
   * sends the same proof. Empty for any other answer.
   */
  Optional<ProofRedirect> redirectIn(int status, @Nullable String location) {
    PaymentProof shown = proof;
    Optional<String> nextMethod = Redirects.methodAfter(status, method);
    if (shown == null || nextMethod.isEmpty() || location == null) {
      return Optional.empty();
    }
    return Redirects.targetOf(location, target)
        .map(next -> new ProofRedirect(resourceOf(nextMethod.get(), next), shown.ticket()));
  }

  /** The {@value X402#RESPONSE} header of an answer that spends the proof. */
  String receipt() {
    return X402.header(
        new SettleResponse(true, invoiceHash(), network(), route.price().toString(), null));
  }

  /** The same header of any other answer. */
  String refusal(String reason) {
    return X402.header(new SettleResponse(false, invoiceHash(), network(), null, reason));
  }

  private PaymentRequirements requirementsOf(ResourceOffer offer) {
    return new PaymentRequirements(
        X402.SCHEME,
        network(),
        route.price().toString(),
        setup.prices().token().toString(),
        setup.payee().toString(),
        OFFER_EXPIRY,
        new PaymentRequirements.Extra("upfront", offer.invoice(), offer.ticket()));
  }

  private CompletableFuture<LentProofs.Loan> borrow(PaymentProof shown, String resource) {
    PaymentId requestId = new PaymentId(UUID.randomUUID().toString());
    return loans.borrow(
        new RedeemProof(
                resource,
                route.price(),
                setup.prices().token(),
                shown.preImage(),
                shown.ticket(),
                requestId)
            .withChainId(setup.prices().chainId()));
  }

  private String invoiceHash() {
    PaymentProof shown = proof;
    return shown == null ? "" : shown.preImage().hash().toString();
  }

  private String network() {
    return X402.network(setup.prices().chainId());
  }

  /**
   * The node's name for what is sold. It has no host, so a proof outlives a move of the service or
   * the paywall. Another paywall of the same node takes the proof too, if it covers the price
   * there.
   */
  private static String resourceOf(String method, String target) {
    return "paywall " + method + " " + target;
  }
}
