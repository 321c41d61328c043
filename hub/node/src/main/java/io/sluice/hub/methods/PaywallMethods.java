package io.sluice.hub.methods;

import static java.util.Objects.requireNonNullElse;
import static java.util.concurrent.CompletableFuture.completedFuture;

import io.sluice.api.paywall.ConfirmProof;
import io.sluice.api.paywall.OfferResource;
import io.sluice.api.paywall.ProofConfirmation;
import io.sluice.api.paywall.ProofRedirect;
import io.sluice.api.paywall.ProofRelease;
import io.sluice.api.paywall.ProofUse;
import io.sluice.api.paywall.RedeemProof;
import io.sluice.api.paywall.ReleaseProof;
import io.sluice.api.paywall.ResourceOffer;
import io.sluice.hub.chain.Chains;
import io.sluice.hub.json.Errors;
import io.sluice.hub.payment.PaywallMeters;
import io.sluice.hub.payment.PaywallProofs;
import io.sluice.protocol.invoice.InvoiceText;
import io.sluice.protocol.tab.TabIds;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;

/** What a paywall asks of its node. */
public record PaywallMethods(Chains chains, PaywallProofs proofs, PaywallMeters meters)
    implements Methods {
  private static final Duration DEFAULT_LIFE = Duration.ofMinutes(5);

  public CompletableFuture<ResourceOffer> offer(OfferResource request) {
    if (request.memo() != null && TabIds.idIn(request.memo()).isPresent()) {
      throw Errors.invalid("memo", "has the form that is kept for the payments of tabs");
    }
    PaywallProofs.Offer offer =
        proofs.offer(
            request.resource(),
            Parameters.asset(chains, request.chainId(), request.assetId()),
            request.amount(),
            Parameters.memo(request.memo()),
            requireNonNullElse(request.expirySeconds(), DEFAULT_LIFE));
    meters.onOffer();
    return completedFuture(new ResourceOffer(InvoiceText.format(offer.invoice()), offer.ticket()));
  }

  public CompletableFuture<ProofUse> redeem(RedeemProof request) {
    return proofs
        .redeem(
            new PaywallProofs.Proof(request.preImage(), request.ticket()),
            request.resource(),
            Parameters.asset(chains, request.chainId(), request.assetId()),
            request.amount(),
            request.requestId().value(),
            request.lendSeconds())
        .whenComplete((use, error) -> meters.onRedeem(request.lendSeconds() == null, error))
        .thenApply(use -> new ProofUse(use.uses(), use.last()));
  }

  public CompletableFuture<ProofConfirmation> confirm(ConfirmProof request) {
    return proofs
        .confirm(request.lockHash(), request.requestId().value())
        .thenApply(meters::onConfirm)
        .thenApply(ProofConfirmation::new);
  }

  public CompletableFuture<ProofRelease> release(ReleaseProof request) {
    ProofRedirect to = request.redirect();
    return proofs
        .giveBack(
            request.lockHash(),
            request.requestId().value(),
            requireNonNullElse(request.unused(), false),
            to == null ? null : new PaywallProofs.Redirect(to.resource(), to.ticket()))
        .thenApply(meters::onRelease)
        .thenApply(ProofRelease::new);
  }
}
