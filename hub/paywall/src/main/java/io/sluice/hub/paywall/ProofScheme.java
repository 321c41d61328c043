package io.sluice.hub.paywall;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.api.paywall.OfferResource;
import io.sluice.api.paywall.ProofRedirect;
import io.sluice.api.paywall.RedeemProof;
import io.sluice.api.paywall.ResourceOffer;
import io.sluice.hub.client.ApiClient;
import io.sluice.hub.json.Json;
import io.sluice.hub.json.Mappings;
import io.sluice.hub.time.Scheduler;
import io.sluice.hub.x402.PaymentPayload;
import io.sluice.hub.x402.PaymentProof;
import io.sluice.hub.x402.PaymentRequirements;
import io.sluice.hub.x402.Redirects;
import io.sluice.hub.x402.SettleResponse;
import io.sluice.hub.x402.X402;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.PaymentId;
import java.time.Duration;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import org.eclipse.jetty.http.HttpFields;
import org.jspecify.annotations.Nullable;

/**
 * The scheme {@value X402#SCHEME}: the buyer pays an invoice for one request, and shows its proof.
 * A proof cannot be split, so it is spent whole or not at all.
 */
final class ProofScheme implements PaymentScheme {
  private static final Duration OFFER_EXPIRY = Duration.ofMinutes(5);
  private static final int MEMO_CHARACTERS = 120;

  private final ApiClient node;
  private final LentProofs loans;
  private final Paywall.Setup setup;
  private final String network;

  ProofScheme(ApiClient node, Paywall.Setup setup, Scheduler scheduler) {
    this.node = node;
    this.loans = new LentProofs(node, scheduler);
    this.setup = setup;
    this.network = X402.network(setup.prices().chainId());
  }

  /** A payload need not name this scheme. */
  @Override
  public boolean isShownIn(PricedRequest request) {
    String name = request.schemeName();
    return !request.payment().isMissingNode() && (name.isEmpty() || name.equals(X402.SCHEME));
  }

  @Override
  public CompletableFuture<ObjectNode> offer(PricedRequest request) {
    String memo = request.method() + " " + request.target().replaceFirst("\\?.*", "");
    return node.callAsync(
            new OfferResource(
                resourceOf(request.method(), request.target()),
                request.price(),
                setup.prices().token(),
                setup.prices().chainId(),
                memo.substring(0, Math.min(memo.length(), MEMO_CHARACTERS)),
                OFFER_EXPIRY))
        .thenApply(offer -> entryOf(request, offer));
  }

  @Override
  public CompletableFuture<Reservation> reserve(PricedRequest request) {
    PaymentProof proof = PaymentPayload.proofIn(request.payment()).orElse(null);
    if (proof == null) {
      return failedFuture(
          new PaymentRefusal(
              PaymentRefusal.Kind.MALFORMED,
              failure(X402.INVALID_PAYLOAD),
              X402.SIGNATURE + " is no x402 version 2 payload with a preImage and a ticket"));
    }
    return borrow(request, proof, resourceOf(request.method(), request.target()))
        .exceptionallyCompose(
            error ->
                RefusedException.in(error)
                        .filter(known -> known.reason() == Reason.INVALID_PROOF)
                        .isPresent()
                    // 0.1.0 named a resource by its upstream URL, and its proofs do not expire.
                    ? borrow(
                        request,
                        proof,
                        request.method() + " " + setup.upstream() + request.target())
                    : failedFuture(error))
        .<Reservation>thenApply(loan -> new LentProof(request, proof, loan))
        .exceptionallyCompose(
            error -> failedFuture(RefusedException.in(error).map(this::refusalOf).orElse(error)));
  }

  @Override
  public void close() {
    loans.close();
  }

  private Throwable refusalOf(RefusedException refused) {
    String why = refused.failure().detail();
    // After a 402, or a reason that it does not know, the buyer of a good proof would pay again.
    return switch (refused.reason()) {
      case INVALID_PROOF, PROOF_SPENT ->
          new PaymentRefusal(
              PaymentRefusal.Kind.PAY_AGAIN, failure(Json.word(refused.reason())), why);
      case NOT_SETTLED ->
          new PaymentRefusal(PaymentRefusal.Kind.TRY_AGAIN, failure(X402.NODE_UNAVAILABLE), why);
      case PROOF_IN_USE ->
          new PaymentRefusal(PaymentRefusal.Kind.IN_USE, failure(X402.NODE_UNAVAILABLE), why);
      default -> refused;
    };
  }

  private String failure(String reason) {
    return X402.header(SettleResponse.failure(network, reason));
  }

  private ObjectNode entryOf(PricedRequest request, ResourceOffer offer) {
    ObjectNode entry =
        (ObjectNode)
            Mappings.toJson(
                new PaymentRequirements(
                    X402.SCHEME,
                    network,
                    request.price().toString(),
                    setup.prices().token().toString(),
                    setup.payee().toString(),
                    OFFER_EXPIRY,
                    new PaymentRequirements.Extra("upfront", offer.invoice(), offer.ticket())));
    if (request.route().metered()) {
      entry.withObjectProperty("extra").put("metered", true);
    }
    return entry;
  }

  private CompletableFuture<LentProofs.Loan> borrow(
      PricedRequest request, PaymentProof proof, String resource) {
    return loans.borrow(
        new RedeemProof(
            resource,
            request.price(),
            setup.prices().token(),
            setup.prices().chainId(),
            proof.preImage(),
            proof.ticket(),
            new PaymentId(UUID.randomUUID().toString()),
            null));
  }

  /**
   * The node's name for what is sold. It has no host, so a proof outlives a move of the service or
   * the paywall. Another paywall of the same node takes the proof too, if it covers the price
   * there.
   */
  private static String resourceOf(String method, String target) {
    return "paywall " + method + " " + target;
  }

  private final class LentProof implements Reservation {
    private final PricedRequest request;
    private final PaymentProof proof;
    private final LentProofs.Loan loan;
    private final String invoiceHash;

    LentProof(PricedRequest request, PaymentProof proof, LentProofs.Loan loan) {
      this.request = request;
      this.proof = proof;
      this.loan = loan;
      this.invoiceHash = proof.preImage().hash().toString();
    }

    @Override
    public void addServiceHeaders(HttpFields.Mutable headers) {
      headers.put(PAYMENT_HEADER, invoiceHash);
    }

    @Override
    public void addReceipt(HttpFields.Mutable headers, @Nullable Amount cost) {
      headers.put(
          X402.RESPONSE,
          X402.header(
              new SettleResponse(true, invoiceHash, network, request.price().toString(), null)));
    }

    @Override
    public void addNoCharge(HttpFields.Mutable headers) {
      headers.put(X402.RESPONSE, failure(X402.UPSTREAM_FAILED));
    }

    /** The whole price is paid already. */
    @Override
    public CompletableFuture<Boolean> extendTo(Amount total) {
      return completedFuture(true);
    }

    @Override
    public CompletableFuture<Void> charge(Amount total) {
      return loan.spend();
    }

    /** The proof becomes good for a redirect's target too, since a client that follows sends it. */
    @Override
    public CompletableFuture<Void> giveBack(int status, @Nullable String location) {
      Optional<String> nextMethod = Redirects.methodAfter(status, request.method());
      return loan.release(
          nextMethod.isEmpty() || location == null
              ? null
              : Redirects.targetOf(location, request.target())
                  .map(
                      next -> new ProofRedirect(resourceOf(nextMethod.get(), next), proof.ticket()))
                  .orElse(null));
    }

    @Override
    public CompletableFuture<Void> giveBackUnused() {
      return loan.releaseUnused();
    }

    @Override
    public boolean isLastTry() {
      return loan.isLast();
    }
  }
}
