package io.sluice.protocol.payment;

import static io.sluice.protocol.payment.InvoiceDecision.refuse;

import io.sluice.protocol.MissingCase;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.invoice.InvoiceTerms;
import io.sluice.protocol.invoice.RefundNote;
import io.sluice.protocol.invoice.SealedPayment;
import io.sluice.protocol.message.Outcome;
import io.sluice.protocol.payment.InvoiceState.Claimant;
import io.sluice.protocol.payment.InvoiceState.Stage;
import io.sluice.protocol.payment.PaymentRecord.Status;
import io.sluice.protocol.value.TransferId;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * An invoice as a function. It takes one lock, or the parts of one payment, waits for their end,
 * and is then paid or has lapsed. {@link HoldRules} may come between.
 */
public final class InvoiceRules {
  static final Failure UNKNOWN = Reason.UNKNOWN_INVOICE.because("the payee has no such invoice");
  private static final Failure TAKEN =
      Reason.INVOICE_ALREADY_PAID.because("another payment has had this invoice's secret");
  private static final Failure TOO_LATE =
      Reason.EXPIRY_TOO_SOON.because("the payee could no longer secure the lock");
  private static final Failure WAITED_TOO_LONG =
      Reason.INVOICE_NOT_COVERED.because("the payment's other parts did not arrive in time");

  private InvoiceRules() {}

  /** The state is null if the node has stored no invoice with the lock's hash. */
  public static InvoiceDecision decide(
      @Nullable InvoiceState state, WaitingParts waiting, Trust trust, InvoiceInput input) {
    if (input instanceof InvoiceInput.Claim claim) {
      InvoiceState known = state != null ? state : claim.derived();
      return known == null ? refuse(UNKNOWN) : onClaim(known, trust, claim);
    }
    if (input instanceof InvoiceInput.PartClaim claim) {
      InvoiceState known = state != null ? state : claim.derived();
      return known == null ? refuse(UNKNOWN) : onPart(known, waiting, trust, claim);
    }
    if (input instanceof InvoiceInput.FromPayer claim) {
      return decide(state == null ? null : withPayer(state, claim), waiting, trust, claim.asking());
    }
    if (input instanceof InvoiceInput.LockEnded ended) {
      if (ended.tag() != null) {
        waiting.of(ended.hash(), ended.tag()).remove(ended.lock());
      }
      return state == null ? InvoiceDecision.NOTHING : onEnded(state, ended);
    }
    if (input instanceof InvoiceInput.Settle settle) {
      return state == null ? refuse(UNKNOWN) : HoldRules.onSettle(state, trust, settle.now());
    }
    if (input instanceof InvoiceInput.Cancel) {
      return state == null ? refuse(UNKNOWN) : HoldRules.onCancel(state);
    }
    throw MissingCase.of(InvoiceInput.class, input);
  }

  /** It is stored only if the lock is taken. Null if the payer does not know the invoice. */
  private static @Nullable InvoiceState withPayer(
      InvoiceState state, InvoiceInput.FromPayer claim) {
    SealedPayment payment = claim.payment();
    RefundNote note = claim.note();
    if (state.stage() != Stage.OPEN) {
      return state;
    }
    if (payment != null) {
      return state.invoice().isPaidBy(payment) ? state.paidWith(payment) : null;
    }
    // A hub could as well have removed a note that does not open.
    return note == null ? state : note.open(state.invoice()).map(state::refundableTo).orElse(state);
  }

  private static InvoiceDecision onClaim(
      InvoiceState state, Trust trust, InvoiceInput.Claim claim) {
    if (state.stage() != Stage.OPEN) {
      return afterOpen(state, claim);
    }
    boolean hold = state.invoice().terms().isHold();
    if (!claim.inTime() || (hold && !HoldRules.lastsForHold(state, claim, claim.now()))) {
      return refuse(TOO_LATE);
    }
    if (state.into() != null && !state.into().equals(claim.part().channel())) {
      return refuse(Reason.NO_ROUTE.because("the last hub sent the funds into another channel"));
    }
    return state
        .faultOf(claim.ledger(), claim.lock().asset(), claim.lock().amount(), claim.now())
        .map(InvoiceDecision::refuse)
        .orElseGet(
            () -> hold ? holdAlone(state, claim) : takeAlone(state, trust, List.of(claim.part())));
  }

  private static InvoiceDecision holdAlone(InvoiceState state, InvoiceInput.Claim claim) {
    return claim.mayTakeSecret()
        ? HoldRules.hold(state, List.of(claim.part()), /* inParts= */ false, claim.now())
        : refuse(Reason.CHANNEL_NOT_OPEN.because("the payee's channel is disputed"));
  }

  private static InvoiceDecision takeAlone(
      InvoiceState state, Trust trust, List<WaitingParts.Part> lock) {
    return trust
        .reserve(state.invoice().terms().asset(), lock)
        .map(InvoiceDecision::refuse)
        .orElseGet(
            () ->
                new InvoiceDecision(
                    takenBy(state, lock, /* inParts= */ false),
                    new Outcome.Revealed(state.secret())));
  }

  static InvoiceState takenBy(InvoiceState state, List<WaitingParts.Part> locks, boolean inParts) {
    return state.at(
        Stage.TAKEN,
        inParts
            ? locks.stream().map(WaitingParts.Part::asClaimant).toList()
            : List.of(new Claimant(locks.get(0).channel(), locks.get(0).id())));
  }

  /**
   * A part that is refused will be cancelled, and a repeat of its question may still be on its way.
   * So a part is refused only for a cause that lasts, and can never count afterwards.
   */
  private static InvoiceDecision onPart(
      InvoiceState state, WaitingParts waiting, Trust trust, InvoiceInput.PartClaim claim) {
    WaitingParts.Part part = claim.part();
    if (state.stage() != Stage.OPEN) {
      return afterOpen(state, claim);
    }
    InvoiceTerms terms = state.invoice().terms();
    if (state.into() != null || !claim.tag().total().equals(state.amount())) {
      return refuse(Reason.INVOICE_NOT_COVERED.because("the part is not of this invoice's amount"));
    }
    WaitingParts.Group group = waiting.of(part.lock().hash(), claim.tag());
    Instant now = group.timeAfter(claim.now());
    Optional<Failure> fault =
        state
            .faultOf(claim.ledger(), part.lock().asset(), state.amount(), now)
            .or(
                () ->
                    now.isBefore(claim.tag().deadline())
                        ? Optional.empty()
                        : Optional.of(WAITED_TOO_LONG))
            .or(
                () ->
                    HoldRules.lastsForHold(state, claim, now)
                        ? Optional.empty()
                        : Optional.of(TOO_LATE));
    if (fault.isPresent() || !claim.mayTakeSecret()) {
      group.remove(part.id());
      return fault.map(InvoiceDecision::refuse).orElse(InvoiceDecision.NOTHING);
    }
    group.add(part);
    List<WaitingParts.Part> covering = group.covering(state.amount());
    if (covering.isEmpty()) {
      return InvoiceDecision.NOTHING;
    }
    if (terms.isHold()) {
      return HoldRules.hold(state, covering, /* inParts= */ true, now);
    }
    // A lack of room may pass, so the parts wait for it until their deadline.
    if (trust.reserve(terms.asset(), covering).isPresent()) {
      return InvoiceDecision.NOTHING;
    }
    InvoiceState taken = takenBy(state, covering, /* inParts= */ true);
    return new InvoiceDecision(
        taken,
        afterOpen(taken, claim).answer(),
        covering.stream().filter(other -> !other.equals(part)).toList());
  }

  private static InvoiceDecision afterOpen(InvoiceState state, InvoiceInput.Asking claim) {
    InvoiceState.Held held = state.held();
    if (held != null) {
      return HoldRules.onAsking(state, held, claim);
    }
    if (state.stage() == Stage.CANCELLED) {
      return refuse(HoldRules.CANCELLED);
    }
    TransferId lock = claim.part().id();
    if (state.stage() == Stage.UNKNOWN) {
      return refuse(
          Reason.INVOICE_ALREADY_PAID.because(
              "the payee has lost data, and this invoice may be paid: ask it for a new one"));
    }
    return state.claimant(lock).isPresent()
        ? new InvoiceDecision(null, new Outcome.Revealed(state.secret()))
        : refuse(TAKEN);
  }

  private static InvoiceDecision onEnded(InvoiceState state, InvoiceInput.LockEnded ended) {
    InvoiceState.Held held = state.held();
    if (held != null) {
      return HoldRules.onEnded(state, held, ended);
    }
    Claimant claimant = state.claimant(ended.lock()).orElse(null);
    if (state.stage() != Stage.TAKEN || claimant == null || claimant.status() != Status.PENDING) {
      return InvoiceDecision.NOTHING;
    }
    InvoiceState.Share share = claimant.share();
    if (share == null) {
      return new InvoiceDecision(
          state.at(ended.paid() ? Stage.PAID : Stage.LAPSED, List.of()), null);
    }
    Claimant over =
        new Claimant(
            claimant.channel(),
            claimant.lock(),
            new InvoiceState.Share(
                share.from(), share.amount(), ended.paid() ? Status.SUCCEEDED : Status.FAILED));
    List<Claimant> all =
        state.claimants().stream().map(one -> one.equals(claimant) ? over : one).toList();
    return new InvoiceDecision(state.at(stageOf(all), all), null);
  }

  private static Stage stageOf(List<Claimant> parts) {
    if (parts.stream().anyMatch(part -> part.status() == Status.PENDING)) {
      return Stage.TAKEN;
    }
    return parts.stream().allMatch(part -> part.status() == Status.SUCCEEDED)
        ? Stage.PAID
        : Stage.LAPSED;
  }
}
