package io.sluice.protocol.payment;

import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.payment.InvoiceState.Held;
import io.sluice.protocol.payment.InvoiceState.Stage;
import java.time.Instant;
import java.util.List;

/**
 * Holding, settling and cancelling an invoice. A held lock stays unanswered in its channel, which
 * so asks again every few seconds. That is what ends a hold in time, also after a restart.
 */
final class HoldRules {
  /** What a payer is told, whatever the cause. */
  static final Failure CANCELLED = Reason.CANCELLED.because("the payee has cancelled the invoice");

  private static final Failure ON_REQUEST = Reason.CANCELLED.because("it was cancelled on request");
  private static final Failure TIME_IS_UP =
      Reason.EXPIRED.because("the payment was not settled before its hold ended");
  private static final Failure CHANNEL_ENDS =
      Reason.CHANNEL_NOT_OPEN.because("a channel of the held payment is disputed");
  private static final Failure LOCK_GONE =
      Reason.EXPIRED.because("a lock of the held payment expired, or ended with its channel");
  private static final Failure HELD_FOR_ANOTHER =
      Reason.INVOICE_ALREADY_PAID.because("the payee holds another payment of this invoice");
  private static final Failure LOST =
      Reason.HISTORY_LOST.because(
          "the node has lost data, so the invoice may be paid. It takes no payment, and holds none");

  private HoldRules() {}

  /** Whether the lock could be held for as long as the invoice says. */
  static boolean lastsForHold(InvoiceState state, InvoiceInput.Asking claim, Instant now) {
    return now.plus(state.invoice().terms().hold()).isBefore(claim.part().until());
  }

  static InvoiceDecision hold(
      InvoiceState state, List<WaitingParts.Part> locks, boolean inParts, Instant now) {
    Instant until = now.plus(state.invoice().terms().hold());
    for (WaitingParts.Part lock : locks) {
      until = lock.until().isBefore(until) ? lock.until() : until;
    }
    return new InvoiceDecision(state.holding(new Held(locks, inParts, until)), null);
  }

  static InvoiceDecision onAsking(InvoiceState state, Held held, InvoiceInput.Asking claim) {
    if (!held.has(claim.part().id())) {
      return InvoiceDecision.refuse(HELD_FOR_ANOTHER);
    }
    if (!claim.now().isBefore(held.until())) {
      return giveUp(state, TIME_IS_UP);
    }
    return claim.mayTakeSecret() ? InvoiceDecision.NOTHING : giveUp(state, CHANNEL_ENDS);
  }

  /** The rest no longer cover the invoice. */
  static InvoiceDecision onEnded(InvoiceState state, Held held, InvoiceInput.LockEnded ended) {
    if (!held.has(ended.lock())) {
      return InvoiceDecision.NOTHING;
    }
    return giveUp(state, LOCK_GONE);
  }

  static InvoiceDecision onCancel(InvoiceState state) {
    return switch (state.stage()) {
      case OPEN, HELD -> giveUp(state, ON_REQUEST);
      case CANCELLED, LAPSED -> InvoiceDecision.NOTHING;
      case UNKNOWN -> InvoiceDecision.refuse(LOST);
      case TAKEN, PAID ->
          InvoiceDecision.refuse(
              Reason.INVOICE_ALREADY_PAID.because(
                  "it is too late to cancel the invoice: a payment has had its secret"));
    };
  }

  static InvoiceDecision onSettle(InvoiceState state, Trust trust, Instant now) {
    Held held = state.held();
    if (held == null) {
      return withNothingHeld(state);
    }
    if (!now.isBefore(held.until())) {
      return giveUp(state, TIME_IS_UP);
    }
    return trust
        .reserve(state.invoice().terms().asset(), held.locks())
        .map(InvoiceDecision::refuse)
        .orElseGet(
            () ->
                new InvoiceDecision(
                    InvoiceRules.takenBy(state, held.locks(), held.inParts()), null, held.locks()));
  }

  /** A repeat is no fault, and nor is a cancelled invoice here: the caller sees how it stands. */
  private static InvoiceDecision withNothingHeld(InvoiceState state) {
    if (state.stage() == Stage.UNKNOWN) {
      return InvoiceDecision.refuse(LOST);
    }
    if (!state.invoice().terms().isHold()) {
      return InvoiceDecision.refuse(
          Reason.INVOICE_NOT_HELD.because("the invoice was made with no hold, and settles itself"));
    }
    return state.stage() == Stage.OPEN
        ? InvoiceDecision.refuse(
            Reason.INVOICE_NOT_HELD.because("no payment of the invoice has arrived"))
        : InvoiceDecision.NOTHING;
  }

  private static InvoiceDecision giveUp(InvoiceState state, Failure why) {
    Held held = state.held();
    return new InvoiceDecision(state.cancelled(why), null, held == null ? List.of() : held.locks());
  }
}
