package io.sluice.protocol.payment;

import io.sluice.protocol.MissingCase;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.payment.PaymentRecord.Result;
import io.sluice.protocol.route.Splitter;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.state.Report;
import io.sluice.protocol.value.PaymentId;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * The node's own payments as a function: what is stored and some inputs give events to store and
 * effects to run. A payment plans, tries, plans again and ends. An id pays once, because its first
 * order alone gives a command, and a try is replaced only on its channel's word that it is dead.
 * {@link PartRules} has the steps of one that goes in parts.
 */
public final class PaymentRules {
  static final Failure MAY_HAVE_RETRIED =
      Reason.HISTORY_LOST.because(
          "the node lost data while this was pending, so a later try may have paid it; ask the payee");

  private static final OpenPayment.Stage UNPLANNED = new OpenPayment.Planning(null);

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
      planning(draft, plan.payment().id(), plan.attempt())
          .ifPresent(open -> onPlanned(draft, open, plan));
    } else if (input instanceof PaymentInput.NoRoute none) {
      planning(draft, none.payment(), none.attempt())
          .ifPresent(open -> giveUp(draft, open, none.failure()));
    } else if (input instanceof PaymentInput.Cancel cancel) {
      draft
          .open(cancel.payment())
          .ifPresent(open -> RefundRules.onCancel(draft, open, cancel.spender()));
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
    RefundRules.requireCovered(draft, asked);
    asked
        .invoice()
        .flatMap(draft::paying)
        .map(PaymentRules::refusalAfter)
        .ifPresent(Failure::raise);
    String spender = start.spender();
    OpenPayment open =
        withPlan(
            new OpenPayment(
                asked, plan.order(), null, draft.losses(), 0, Set.of(), List.of(), UNPLANNED),
            plan);
    Charge charge =
        spender == null ? null : Budgets.chargeFor(draft, spender, open.payment(), null);
    Budgets.replace(draft, null, charge);
    OpenPayment charged = charge == null ? open : open.with(open.payment(), charge, 0);
    draft.store(new PaymentEvent.Started(charged));
    carryOut(draft, charged, plan);
    return charged.payment();
  }

  private static OpenPayment withPlan(OpenPayment open, PaymentPlan plan) {
    if (!plan.parts().isEmpty()) {
      return PartRules.withPlan(open, plan);
    }
    Input.Give command = plan.command();
    if (command == null) {
      return open;
    }
    if (open.stage() instanceof OpenPayment.InParts) {
      throw Reason.NO_ROUTE.exception("only parts can follow parts");
    }
    PaymentRecord payment = open.payment();
    return open.with(payment.onRouteOf(plan.payment()), open.charge(), 1)
        .at(new OpenPayment.Trying(command.payment(), plan.path()));
  }

  private static void carryOut(PaymentDraft draft, OpenPayment open, PaymentPlan plan) {
    Input.Give command = plan.command();
    if (command != null) {
      draft.run(new PaymentEffect.Give(open.payment().channel(), command));
    } else if (plan.parts().isEmpty()) {
      draft.run(new PaymentEffect.Plan(open));
    } else {
      PartRules.give(draft, open, plan);
    }
  }

  private static void onReport(PaymentDraft draft, OpenPayment open, Report.Sent report) {
    if (open.stage() instanceof OpenPayment.InParts parts) {
      PartRules.onReport(draft, open, parts, report);
    } else if (report instanceof Report.Succeeded paid) {
      end(draft, open, Result.of(paid.lockId(), paid.secret(), paid.transaction(), null));
    } else if (report instanceof Report.Failed failed) {
      onFailed(draft, open, failed);
    } else {
      throw MissingCase.of(Report.Sent.class, report);
    }
  }

  private static void onFailed(PaymentDraft draft, OpenPayment open, Report.Failed failed) {
    OpenPayment.Trying trying = (OpenPayment.Trying) open.stage();
    Splitter.Load load = new Splitter.Load(trying.path(), open.payment().amount());
    Optional<OpenPayment> wiser = Retrying.after(draft, open, load, List.of(), failed.failure());
    // A resumed channel also calls a try interrupted that it took, and forgot, in the lost time.
    boolean mayBeForgotten = failed.failure().reason() == Reason.INTERRUPTED;
    if (isFromOldData(draft, open) && (wiser.isPresent() || mayBeForgotten)) {
      giveUp(draft, open, failed.failure());
    } else if (wiser.isEmpty()) {
      end(draft, open, Result.of(failed.lockId(), null, null, failed.failure()));
    } else {
      OpenPayment next = wiser.get().at(new OpenPayment.Planning(failed.failure()));
      draft.store(new PaymentEvent.Advanced(next));
      draft.run(new PaymentEffect.Plan(next));
    }
  }

  private static void onPlanned(PaymentDraft draft, OpenPayment open, PaymentPlan plan) {
    if (isFromOldData(draft, open)) {
      giveUp(draft, open, MAY_HAVE_RETRIED);
      return;
    }
    OpenPayment planned;
    Charge last = open.charge();
    Charge charge;
    try {
      planned =
          withPlan(
              RefundRules.leavesAmountToPlan(open)
                  ? RefundRules.delivering(open, plan.payment().amount())
                  : open,
              plan);
      charge =
          last == null
              ? null
              : Budgets.chargeFor(draft, last.account().token(), planned.payment(), last);
    } catch (RefusedException refusal) {
      giveUp(draft, open, refusal.failure());
      return;
    }
    Budgets.replace(draft, last, charge);
    OpenPayment charged = planned.with(planned.payment(), charge, 0);
    draft.store(new PaymentEvent.Advanced(charged));
    carryOut(draft, charged, plan);
  }

  /** A first try that is refused while its caller still waits leaves no trace. */
  private static void onRefused(
      PaymentDraft draft, OpenPayment open, PaymentInput.Refused refused) {
    if (open.stage() instanceof OpenPayment.InParts parts) {
      PartRules.onRefused(draft, open, parts, refused);
    } else if (refused.attempt().equals(open.id()) && !refused.shown()) {
      Budgets.replace(draft, open.charge(), null);
      draft.store(
          new PaymentEvent.Forgotten(
              open.payment().endedAs(Result.of(0, null, null, refused.failure()))));
    } else {
      giveUp(draft, open, refused.failure());
    }
  }

  private static void onWoke(PaymentDraft draft, OpenPayment open) {
    if (open.stage() instanceof OpenPayment.InParts parts) {
      parts
          .alive()
          .forEach(
              live -> draft.run(new PaymentEffect.Inquire(live.part().channel(), live.attempt())));
      if (!open.needsRoute()) {
        return;
      }
    }
    if (open.stage() instanceof OpenPayment.Trying trying) {
      draft.run(new PaymentEffect.Inquire(open.payment().channel(), trying.attempt()));
    } else if (isFromOldData(draft, open)) {
      giveUp(draft, open, MAY_HAVE_RETRIED);
    } else {
      draft.run(new PaymentEffect.Plan(open));
    }
  }

  /** Lets no try follow. Why its last try failed says more than why none follows. */
  private static void giveUp(PaymentDraft draft, OpenPayment open, Failure why) {
    if (open.stage() instanceof OpenPayment.InParts parts) {
      PartRules.stop(draft, open, parts, why);
      return;
    }
    Failure last =
        open.stage() instanceof OpenPayment.Planning planning ? planning.failure() : null;
    Failure told =
        isFromOldData(draft, open) ? MAY_HAVE_RETRIED : RefundRules.reasonOf(open, last, why);
    end(draft, open, Result.of(0, null, null, told));
  }

  static void end(PaymentDraft draft, OpenPayment open, Result result) {
    if (RefundRules.waits(draft, open, result.failure())) {
      return;
    }
    if (result.isSurelyUnpaid()) {
      Budgets.replace(draft, open.charge(), null);
    }
    draft.store(new PaymentEvent.Ended(open.payment().endedAs(result)));
  }

  /** The payment, if this is the try that it waits for a route for. */
  private static Optional<OpenPayment> planning(PaymentBook book, PaymentId id, PaymentId attempt) {
    return book.open(id).filter(open -> open.needsRoute() && open.nextAttempt().equals(attempt));
  }

  /** In the time that the node has lost, it may have gone on to a try that paid. */
  static boolean isFromOldData(PaymentBook book, OpenPayment open) {
    return open.losses() != book.losses();
  }

  private static Failure refusalAfter(PaymentRecord earlier) {
    Failure failure = earlier.result().failure();
    if (failure != null && failure.reason() != Reason.HISTORY_LOST) {
      return failure;
    }
    return Reason.INVOICE_ALREADY_PAID.because(
        "the invoice "
            + (earlier.isPending() ? "is being" : "was")
            + " paid by payment "
            + earlier.id());
  }
}
