package io.sluice.protocol.payment;

import io.sluice.protocol.MissingCase;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.payment.PaymentRecord.Result;
import io.sluice.protocol.route.Paths;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.state.Report;
import io.sluice.protocol.value.PaymentId;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;

/**
 * The node's own payments as a function: what is stored and some inputs give events to store and
 * effects to run. A payment plans, tries, plans again and ends. An id pays once, because its first
 * order alone gives a command, and a try is replaced only on its channel's word that it is dead.
 */
public final class PaymentRules {
  private static final Failure MAY_HAVE_RETRIED =
      Reason.HISTORY_LOST.because(
          "the node lost data while this was pending, so a later try may have paid it; ask the payee");

  private PaymentRules() {}

  /** Decides on many inputs at once, so that they share one write. */
  public static PaymentDecision decide(PaymentBook stored, List<PaymentInput> inputs) {
    PaymentDraft draft = new PaymentDraft(stored);
    for (int i = 0; i < inputs.size(); i++) {
      take(draft, i, inputs.get(i));
    }
    return draft.decision;
  }

  private static void take(PaymentDraft draft, int index, PaymentInput input) {
    if (input instanceof PaymentInput.Start start) {
      try {
        draft.decision.payments().put(index, onStart(draft, start));
      } catch (RefusedException refusal) {
        draft.decision.refusals().put(index, refusal.failure());
      }
    } else if (input instanceof PaymentInput.Reported reported) {
      Report.Sent report = reported.report();
      draft.trying(report.payment()).ifPresent(open -> onReport(draft, open, report));
    } else if (input instanceof PaymentInput.Refused refused) {
      draft.trying(refused.attempt()).ifPresent(open -> onRefused(draft, open, refused));
    } else if (input instanceof PaymentInput.Planned planned) {
      PaymentPlan plan = planned.plan();
      Input.Give command = Objects.requireNonNull(plan.command());
      planning(draft, plan.payment().id(), command.payment())
          .ifPresent(open -> onPlanned(draft, open, plan, command));
    } else if (input instanceof PaymentInput.NoRoute none) {
      planning(draft, none.payment(), none.attempt())
          .ifPresent(open -> giveUp(draft, open, none.failure()));
    } else if (input instanceof PaymentInput.Woke woke) {
      draft.open(woke.payment()).ifPresent(open -> onWoke(draft, open));
    } else {
      throw MissingCase.of(PaymentInput.class, input);
    }
  }

  /** A refusal is thrown before anything is changed. */
  private static PaymentRecord onStart(PaymentDraft draft, PaymentInput.Start start) {
    PaymentPlan plan = start.plan();
    PaymentRecord asked = plan.payment();
    Optional<PaymentRecord> earlier = draft.sent(asked.id());
    if (earlier.isPresent()) {
      return earlier.get().requireRepeat(asked.hasTermsOf(earlier.get()));
    }
    asked
        .invoice()
        .flatMap(draft::paying)
        .map(PaymentRules::refusalAfter)
        .ifPresent(Failure::raise);
    String spender = start.spender();
    Charge charge = spender == null ? null : Budgets.chargeFor(draft, spender, asked, null);
    Budgets.replace(draft, null, charge);
    Input.Give command = plan.command();
    OpenPayment open =
        new OpenPayment(
            asked,
            plan.order(),
            charge,
            draft.losses(),
            command == null ? 0 : 1,
            Set.of(),
            command == null
                ? new OpenPayment.Planning(null)
                : new OpenPayment.Trying(command.payment(), plan.path()));
    draft.store(new PaymentEvent.Started(open));
    draft.run(
        command == null
            ? new PaymentEffect.Plan(open)
            : new PaymentEffect.Give(asked.channel(), command));
    return asked;
  }

  private static void onReport(PaymentDraft draft, OpenPayment open, Report.Sent report) {
    if (report instanceof Report.Succeeded paid) {
      end(draft, open, Result.of(paid.lockId(), paid.secret(), paid.transaction(), null));
    } else if (report instanceof Report.Failed failed) {
      onFailed(draft, open, failed);
    } else {
      throw MissingCase.of(Report.Sent.class, report);
    }
  }

  private static void onFailed(PaymentDraft draft, OpenPayment open, Report.Failed failed) {
    OpenPayment.Trying trying = (OpenPayment.Trying) open.stage();
    if (!trying.path().isEmpty() && failed.failure().reason() != Reason.BUSY) {
      draft.run(new PaymentEffect.Distrust(trying.path()));
    }
    Optional<Set<Paths.Edge>> avoided = Retrying.after(open, trying, failed.failure());
    // A resumed channel also calls a try interrupted that it took, and forgot, in the lost time.
    boolean mayBeForgotten = failed.failure().reason() == Reason.INTERRUPTED;
    if (isFromOldData(draft, open) && (avoided.isPresent() || mayBeForgotten)) {
      giveUp(draft, open, failed.failure());
    } else if (avoided.isEmpty()) {
      end(draft, open, Result.of(failed.lockId(), null, null, failed.failure()));
    } else {
      OpenPayment next =
          new OpenPayment(
              open.payment(),
              open.order(),
              open.charge(),
              open.losses(),
              open.tries(),
              avoided.get(),
              new OpenPayment.Planning(failed.failure()));
      draft.store(new PaymentEvent.Advanced(next));
      draft.run(new PaymentEffect.Plan(next));
    }
  }

  private static void onPlanned(
      PaymentDraft draft, OpenPayment open, PaymentPlan plan, Input.Give command) {
    if (isFromOldData(draft, open)) {
      giveUp(draft, open, MAY_HAVE_RETRIED);
      return;
    }
    PaymentRecord planned = open.payment().onRouteOf(plan.payment());
    Charge last = open.charge();
    Charge charge;
    try {
      charge =
          last == null ? null : Budgets.chargeFor(draft, last.account().token(), planned, last);
    } catch (RefusedException refusal) {
      giveUp(draft, open, refusal.failure());
      return;
    }
    Budgets.replace(draft, last, charge);
    draft.store(
        new PaymentEvent.Advanced(
            new OpenPayment(
                planned,
                open.order(),
                charge,
                open.losses(),
                open.tries() + 1,
                open.avoided(),
                new OpenPayment.Trying(command.payment(), plan.path()))));
    draft.run(new PaymentEffect.Give(planned.channel(), command));
  }

  /** A first try that is refused while its caller still waits leaves no trace. */
  private static void onRefused(
      PaymentDraft draft, OpenPayment open, PaymentInput.Refused refused) {
    if (refused.attempt().equals(open.id()) && !refused.shown()) {
      Budgets.replace(draft, open.charge(), null);
      draft.store(
          new PaymentEvent.Forgotten(
              open.payment().endedAs(Result.of(0, null, null, refused.failure()))));
    } else {
      giveUp(draft, open, refused.failure());
    }
  }

  private static void onWoke(PaymentDraft draft, OpenPayment open) {
    if (open.stage() instanceof OpenPayment.Trying trying) {
      draft.run(new PaymentEffect.Inquire(open.payment().channel(), trying.attempt()));
    } else if (isFromOldData(draft, open)) {
      giveUp(draft, open, MAY_HAVE_RETRIED);
    } else {
      draft.run(new PaymentEffect.Plan(open));
    }
  }

  /**
   * Ends a payment that has no live try. Why its last try failed says more than why none follows.
   */
  private static void giveUp(PaymentDraft draft, OpenPayment open, Failure why) {
    Failure last =
        open.stage() instanceof OpenPayment.Planning planning ? planning.failure() : null;
    Failure told =
        isFromOldData(draft, open) ? MAY_HAVE_RETRIED : Objects.requireNonNullElse(last, why);
    end(draft, open, Result.of(0, null, null, told));
  }

  private static void end(PaymentDraft draft, OpenPayment open, Result result) {
    if (result.isSurelyUnpaid()) {
      Budgets.replace(draft, open.charge(), null);
    }
    draft.store(new PaymentEvent.Ended(open.payment().endedAs(result)));
  }

  /** The payment, if this is the try that it waits for a route for. */
  private static Optional<OpenPayment> planning(PaymentBook book, PaymentId id, PaymentId attempt) {
    return book.open(id)
        .filter(open -> open.attempt().isEmpty() && open.nextAttempt().equals(attempt));
  }

  /** In the time that the node has lost, it may have gone on to a try that paid. */
  private static boolean isFromOldData(PaymentBook book, OpenPayment open) {
    return open.losses() != book.losses();
  }

  private static Failure refusalAfter(PaymentRecord earlier) {
    Failure failure = earlier.result().failure();
    if (failure != null && failure.reason() == Reason.SECRET_KNOWN) {
      return failure;
    }
    return Reason.INVOICE_ALREADY_PAID.because(
        "the invoice "
            + (earlier.isPending() ? "is being" : "was")
            + " paid by payment "
            + earlier.id());
  }
}
