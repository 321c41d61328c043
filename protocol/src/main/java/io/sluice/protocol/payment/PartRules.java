package io.sluice.protocol.payment;

import io.sluice.protocol.MissingCase;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.payment.OpenPayment.Course;
import io.sluice.protocol.payment.OpenPayment.InParts;
import io.sluice.protocol.payment.OpenPayment.LivePart;
import io.sluice.protocol.payment.PaymentRecord.Part;
import io.sluice.protocol.payment.PaymentRecord.Result;
import io.sluice.protocol.payment.PaymentRecord.Status;
import io.sluice.protocol.route.LockPlan;
import io.sluice.protocol.route.PartTag;
import io.sluice.protocol.route.Splitter;
import io.sluice.protocol.state.Report;
import io.sluice.protocol.value.PaymentId;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The steps of a payment that goes in parts. The parts that are alive or paid never bring more than
 * the amount, or lock more than the limit. A part is replaced only on its channel's word that it is
 * dead, and never once the secret is known.
 */
final class PartRules {
  private static final Failure PARTLY_PAID =
      Reason.PARTLY_PAID.because(
          "the payee gave out the secret, and only some of the parts were paid; ask the payee before you pay again");

  private PartRules() {}

  /**
   * The payment with the plan's parts alive, and not yet charged for them.
   *
   * @throws RefusedException unless the parts bring exactly what is missing, within the limit
   */
  static OpenPayment withPlan(OpenPayment open, PaymentPlan plan) {
    Remainder rest = Remainder.of(open);
    List<LivePart> added = plan.parts().stream().map(PartRules::asLive).toList();
    List<Part> parts = added.stream().map(LivePart::part).toList();
    PartTag tag = PartTag.in(plan.parts().get(0).command().note().meta()).orElseThrow();
    if (!Part.sum(parts, Part::amount).equals(rest.amount())
        || (rest.tag() != null && !rest.tag().equals(tag))
        || (rest.channel() != null
            && !parts.stream().map(Part::channel).allMatch(rest.channel()::equals))) {
      throw Reason.NO_ROUTE.exception("the parts that were planned are not those that are missing");
    }
    if (Part.sum(parts, Part::locked).exceeds(rest.mostToLock())) {
      throw Reason.FEE_TOO_HIGH.exception("the parts together cost more than the limit");
    }
    InParts before =
        open.stage() instanceof InParts under
            ? under
            : new InParts(tag, List.of(), List.of(), Course.REPLACE, null, null);
    List<LivePart> alive = Stream.concat(before.alive().stream(), added.stream()).toList();
    return open.with(
            open.payment()
                .onRouteOf(plan.payment())
                .withParts(alive.stream().map(LivePart::part).toList()),
            open.charge(),
            added.size())
        .at(
            new InParts(
                tag,
                alive,
                before.lost().stream().skip(1).toList(),
                Course.REPLACE,
                before.failure(),
                null));
  }

  /** Gives the channels their parts. After a repeat of a lost part, more may be missing. */
  static void give(PaymentDraft draft, OpenPayment open, PaymentPlan plan) {
    plan.parts().forEach(part -> draft.run(new PaymentEffect.Give(part.channel(), part.command())));
    if (open.needsRoute()) {
      draft.run(new PaymentEffect.Plan(open));
    }
  }

  static void onReport(PaymentDraft draft, OpenPayment open, InParts parts, Report.Sent report) {
    LivePart ended = find(parts, report.payment());
    if (report instanceof Report.Succeeded paid) {
      InParts next =
          new InParts(
              parts.tag(),
              without(parts, ended),
              List.of(),
              Course.END,
              parts.failure(),
              paid.secret());
      goOn(draft, withEnded(open, ended, Status.SUCCEEDED), next);
    } else if (report instanceof Report.Failed failed) {
      Failure failure = failed.failure();
      Optional<OpenPayment> wiser =
          Retrying.after(
              draft,
              open,
              new Splitter.Load(ended.path(), ended.part().amount()),
              Remainder.loadsOf(without(parts, ended)),
              failure);
      Course course =
          wiser.isPresent()
              ? Course.REPLACE
              : hasWaitedTooLong(open, failure) ? Course.START_OVER : Course.END;
      onDead(draft, wiser.orElse(open), parts, ended, failure, course);
    } else {
      throw MissingCase.of(Report.Sent.class, report);
    }
  }

  /** Another payment may have taken the channel's funds since the plan. */
  static void onRefused(
      PaymentDraft draft, OpenPayment open, InParts parts, PaymentInput.Refused refused) {
    boolean mayGoOn =
        refused.failure().reason() == Reason.INSUFFICIENT_FUNDS && Retrying.hasTriesLeft(open);
    onDead(
        draft,
        open,
        parts,
        find(parts, refused.attempt()),
        refused.failure(),
        mayGoOn ? Course.REPLACE : Course.END);
  }

  /** No part follows. Why the last one failed says more than why that is. */
  static void stop(PaymentDraft draft, OpenPayment open, InParts parts, Failure why) {
    Failure told = Objects.requireNonNullElse(parts.failure(), why);
    goOn(
        draft,
        open,
        new InParts(parts.tag(), parts.alive(), List.of(), Course.END, told, parts.secret()));
  }

  private static void onDead(
      PaymentDraft draft,
      OpenPayment open,
      InParts parts,
      LivePart dead,
      Failure failure,
      Course wanted) {
    Course course =
        PaymentRules.isFromOldData(draft, open)
            ? Course.END
            : Collections.max(List.of(parts.course(), wanted));
    List<Part> lost =
        Retrying.wasLost(failure)
            ? Stream.concat(parts.lost().stream(), Stream.of(dead.part())).toList()
            : parts.lost();
    Failure earlier = parts.failure();
    // The parts that wait in vain fail last, and do not say why the payment did.
    boolean explained = parts.course() == Course.END || wanted == Course.START_OVER;
    Failure told =
        earlier != null
                && (gravityOf(earlier) > gravityOf(failure)
                    || (explained && gravityOf(earlier) == gravityOf(failure)))
            ? earlier
            : failure;
    goOn(
        draft,
        withEnded(open, dead, Status.FAILED),
        new InParts(parts.tag(), without(parts, dead), lost, course, told, parts.secret()));
  }

  private static void goOn(PaymentDraft draft, OpenPayment open, InParts parts) {
    if (parts.alive().isEmpty() && parts.course() == Course.END) {
      end(draft, open, parts);
      return;
    }
    OpenPayment next = open.at(parts.alive().isEmpty() ? afterAllDied(parts) : parts);
    draft.store(new PaymentEvent.Advanced(next));
    if (next.needsRoute()) {
      draft.run(new PaymentEffect.Plan(next));
    }
  }

  /** With nothing alive or lost, the next try may be one lock again. */
  private static OpenPayment.Stage afterAllDied(InParts parts) {
    Failure failure = parts.failure();
    return parts.lost().isEmpty()
        ? new OpenPayment.Planning(failure != null && Retrying.wasLost(failure) ? null : failure)
        : new InParts(parts.tag(), List.of(), parts.lost(), Course.REPLACE, failure, null);
  }

  private static void end(PaymentDraft draft, OpenPayment open, InParts parts) {
    PaymentRecord payment = open.payment();
    Failure failure = parts.failure();
    if (Part.sum(payment.parts(), Part::amount).equals(payment.amount())) {
      PaymentRules.end(draft, open, Result.of(0, parts.secret(), null, null));
    } else if (PaymentRules.isFromOldData(draft, open)) {
      PaymentRules.end(draft, open, Result.of(0, null, null, PaymentRules.MAY_HAVE_RETRIED));
    } else if (parts.secret() == null
        || (failure != null && failure.reason() == Reason.HISTORY_LOST)) {
      PaymentRules.end(draft, open, Result.of(0, null, null, Objects.requireNonNull(failure)));
    } else {
      Charge last = open.charge();
      if (last != null) {
        Budgets.replace(
            draft, last, new Charge(last.account(), Part.sum(payment.parts(), Part::locked)));
      }
      draft.store(
          new PaymentEvent.Ended(payment.endedAs(Result.of(0, parts.secret(), null, PARTLY_PAID))));
    }
  }

  /** A restart, or a hub that had to deposit first, may have held one part up. */
  private static boolean hasWaitedTooLong(OpenPayment open, Failure failure) {
    return failure.reason() == Reason.INVOICE_NOT_COVERED
        && open.payment().counterparty().equals(failure.node())
        && open.tries() < Retrying.MAX_TRIES_TO_START_OVER;
  }

  /** A doubt must reach the caller, and so must a secret that is out. */
  private static int gravityOf(Failure failure) {
    return failure.reason() == Reason.HISTORY_LOST ? 2 : Result.isSafeToRepeat(failure) ? 0 : 1;
  }

  private static OpenPayment withEnded(OpenPayment open, LivePart ended, Status status) {
    List<Part> parts = new ArrayList<>(open.payment().parts());
    parts.set(parts.indexOf(ended.part()), ended.part().as(status));
    return open.with(open.payment().withParts(parts), open.charge(), 1);
  }

  private static LivePart find(InParts parts, PaymentId attempt) {
    return parts.alive().stream()
        .filter(part -> part.attempt().equals(attempt))
        .findFirst()
        .orElseThrow();
  }

  private static List<LivePart> without(InParts parts, LivePart ended) {
    return parts.alive().stream().filter(part -> !part.equals(ended)).toList();
  }

  private static LivePart asLive(PaymentPlan.PlannedPart planned) {
    LockPlan lock = planned.command().plan();
    return new LivePart(
        planned.command().payment(),
        planned.path(),
        new Part(planned.channel(), lock.delivered(), lock.amount(), Status.PENDING));
  }
}
