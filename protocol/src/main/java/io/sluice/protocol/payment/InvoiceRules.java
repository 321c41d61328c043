package io.sluice.protocol.payment;

import io.sluice.protocol.MissingCase;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.message.Outcome;
import io.sluice.protocol.payment.InvoiceState.Stage;
import org.jspecify.annotations.Nullable;

/**
 * An invoice as a function. It takes one lock, waits for its end, and is then paid or has lapsed.
 */
public final class InvoiceRules {
  private InvoiceRules() {}

  /** The state is null if the node has stored no invoice with the lock's hash. */
  public static InvoiceDecision decide(@Nullable InvoiceState state, InvoiceInput input) {
    if (input instanceof InvoiceInput.Claim claim) {
      return onClaim(state != null ? state : claim.derived(), claim);
    }
    if (input instanceof InvoiceInput.LockEnded ended) {
      return state == null ? InvoiceDecision.NOTHING : onEnded(state, ended);
    }
    throw MissingCase.of(InvoiceInput.class, input);
  }

  private static InvoiceDecision onClaim(@Nullable InvoiceState state, InvoiceInput.Claim claim) {
    if (state == null) {
      return refuse(Reason.UNKNOWN_INVOICE.because("the payee has no such invoice"));
    }
    if (state.stage() == Stage.UNKNOWN) {
      return refuse(
          Reason.INVOICE_ALREADY_PAID.because(
              "the payee has lost data, and this invoice may be paid: ask it for a new one"));
    }
    Outcome secret = new Outcome.Revealed(state.secret());
    if (state.stage() != Stage.OPEN) {
      return claim.by().equals(state.claimant())
          ? new InvoiceDecision(null, secret)
          : refuse(
              Reason.INVOICE_ALREADY_PAID.because("another payment has had this invoice's secret"));
    }
    if (!claim.inTime()) {
      return refuse(Reason.EXPIRY_TOO_SOON.because("the payee could no longer secure the lock"));
    }
    return state
        .invoice()
        .faultOf(claim.ledger(), claim.lock(), claim.now())
        .map(InvoiceRules::refuse)
        .orElseGet(() -> new InvoiceDecision(state.at(Stage.TAKEN, claim.by()), secret));
  }

  private static InvoiceDecision onEnded(InvoiceState state, InvoiceInput.LockEnded ended) {
    InvoiceState.Claimant claimant = state.claimant();
    return state.stage() == Stage.TAKEN && claimant != null && claimant.lock().equals(ended.lock())
        ? new InvoiceDecision(state.at(ended.paid() ? Stage.PAID : Stage.LAPSED, null), null)
        : InvoiceDecision.NOTHING;
  }

  private static InvoiceDecision refuse(Failure failure) {
    return new InvoiceDecision(null, new Outcome.Failed(failure));
  }
}
