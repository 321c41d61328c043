package io.sluice.protocol.tab;

import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.LockHash;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A tab's life at the seller's node. A charge counts only once it is stored here, together with its
 * counter, and only under a hold that has not ended. So whatever a paywall forgets in a crash was
 * never charged, and nothing is charged twice.
 */
public final class TabRules {
  /** How long a paywall admits requests without its node's word, and the node waits for it. */
  public static final Duration HOLD_TERM = Duration.ofSeconds(5);

  private TabRules() {}

  /**
   * What a report has led to.
   *
   * @param recalled the holders that must report soon
   */
  public record Synced(TabState next, HoldReport.Reply reply, List<String> recalled) {}

  /** A tab before its first payment is counted. */
  public static TabState opened(Bytes32 id, Asset asset, LockHash payment, Instant now) {
    Amount zero = Amount.ZERO;
    return new TabState(
        id,
        asset,
        payment,
        now,
        TabStatus.OPEN,
        now,
        new TabState.Sums(zero, zero, 0, zero, zero, zero),
        UsedCounters.NONE,
        List.of(),
        HoldReport.NO_HOLD);
  }

  public static TabState credit(TabState tab, Amount amount, Instant now) {
    TabState.Sums sums = tab.sums();
    return finish(
        tab.usedAt(now)
            .with(
                new TabState.Sums(
                    sums.paid().plus(amount),
                    sums.charged(),
                    sums.requests(),
                    sums.rest(),
                    sums.returning(),
                    sums.returned())));
  }

  /**
   * Takes a paywall's report. One that is repeated or late changes nothing.
   *
   * @param isAlive whether a holder has been heard from within {@link #HOLD_TERM}
   */
  public static Synced sync(
      TabState stored,
      String holder,
      long sequence,
      HoldReport report,
      Predicate<String> isAlive,
      Instant now) {
    TabState tab =
        stored.keeping(hold -> hold.holder().equals(holder) || isAlive.test(hold.holder()));
    TabState.Hold hold = tab.holdOf(holder).orElse(null);
    boolean isNew = report.hold() == HoldReport.NO_HOLD;
    if (hold != null
        && (sequence <= hold.sequence() || !(isNew || report.hold() == hold.number()))) {
      boolean isSame = isNew ? sequence == hold.sequence() : report.hold() == hold.number();
      return replied(tab, isSame ? hold : null, report, unanswered(report));
    }
    if (isNew && tab.status() == TabStatus.OPEN && !report.release()) {
      hold =
          new TabState.Hold(
              tab.lastHold() + 1, holder, sequence, Amount.ZERO, 0, Amount.ZERO, false);
      return admit(tab, hold, report, now);
    }
    if (isNew || hold == null) {
      return replied(finish(tab.without(holder)), null, report, unanswered(report));
    }
    tab = charge(tab, hold, report, now);
    if (report.release()) {
      return replied(finish(tab.without(holder)), null, report, unanswered(report));
    }
    return admit(
        tab,
        new TabState.Hold(
            hold.number(),
            holder,
            sequence,
            Collections.max(List.of(hold.charged(), report.charged())),
            Math.max(hold.requests(), report.requests()),
            report.reserved(),
            hold.alone() && report.alone()),
        report,
        now);
  }

  /** It is closed once no live paywall holds it. */
  public static TabState close(TabState tab, Predicate<String> isAlive) {
    TabState live = tab.keeping(hold -> isAlive.test(hold.holder()));
    return finish(tab.status() == TabStatus.OPEN ? live.with(TabStatus.CLOSING) : live);
  }

  /** For a tab that is {@link TabState#dueAt due}. A request that is still open counts as use. */
  public static TabState onDue(TabState tab, Predicate<String> isAlive, Instant now) {
    if (tab.dueAt().filter(due -> !due.isAfter(now)).isEmpty()) {
      return tab;
    }
    boolean isInUse =
        tab.status() == TabStatus.OPEN
            && tab.holds().stream()
                .anyMatch(hold -> isAlive.test(hold.holder()) && !hold.reserved().isZero());
    return isInUse ? tab.usedAt(now) : close(tab, isAlive);
  }

  /** Names the refund for what is {@code returning}. It stays the same until that is ordered. */
  public static String refundNameOf(TabState tab) {
    return tab.id() + ":" + tab.sums().rest();
  }

  /**
   * Once the refund of this name is stored, or can never be. A repeat changes nothing.
   *
   * @param amount less than was due if the payer gave no address, or was refunded by hand
   */
  public static TabState onRefundOrdered(TabState tab, String refund, Amount amount) {
    TabState.Sums sums = tab.sums();
    return sums.returning().isZero() || !refund.equals(refundNameOf(tab))
        ? tab
        : finish(
            tab.with(
                new TabState.Sums(
                    sums.paid(),
                    sums.charged(),
                    sums.requests(),
                    sums.rest(),
                    Amount.ZERO,
                    sums.returned().plus(amount))));
  }

  /** The holders of a closing tab must all let go. */
  public static List<String> holdersToRecall(TabState tab) {
    return tab.status() == TabStatus.CLOSING
        ? tab.holds().stream().map(TabState.Hold::holder).toList()
        : List.of();
  }

  private static TabState charge(TabState tab, TabState.Hold hold, HoldReport report, Instant now) {
    TabState.Sums sums = tab.sums();
    Amount more =
        Amount.clamped(
            report.charged().units().subtract(hold.charged().units()).min(sums.balance().units()));
    long requests = Math.max(0, report.requests() - hold.requests());
    TabState next =
        tab.with(
            new TabState.Sums(
                sums.paid(),
                sums.charged().plus(more),
                sums.requests() + requests,
                sums.rest(),
                sums.returning(),
                sums.returned()));
    if (hold.alone() && report.used() != null) {
      next = next.with(tab.used().with(report.used().spans()));
    }
    return next.equals(tab) ? tab : next.usedAt(now);
  }

  private static Synced admit(TabState before, TabState.Hold hold, HoldReport report, Instant now) {
    TabState tab = before.without(hold.holder());
    Optional<TabState.Hold> otherAlone =
        tab.holds().stream().filter(TabState.Hold::alone).findAny();
    BigInteger room = tab.sums().balance().units();
    for (TabState.Hold other : tab.holds()) {
      room = room.subtract(other.reserved().units());
    }
    Amount reserved = hold.reserved();
    List<Admission> answers = new ArrayList<>();
    for (HoldReport.Ask ask : report.asks()) {
      if (tab.status() != TabStatus.OPEN) {
        answers.add(Admission.CLOSED);
      } else if (tab.used().contains(ask.counter())) {
        answers.add(Admission.USED);
      } else if (otherAlone.isPresent()) {
        answers.add(Admission.WAIT);
      } else if (reserved.units().add(ask.amount().units()).compareTo(room) > 0) {
        answers.add(Admission.LOW);
      } else {
        answers.add(Admission.GRANTED);
        reserved = reserved.plus(ask.amount());
        tab = tab.with(tab.used().with(ask.counter())).usedAt(now);
      }
    }
    boolean alone =
        hold.alone() || (report.alone() && tab.holds().isEmpty() && tab.status() == TabStatus.OPEN);
    TabState.Hold next =
        new TabState.Hold(
            hold.number(),
            hold.holder(),
            hold.sequence(),
            hold.charged(),
            hold.requests(),
            reserved,
            alone);
    Synced synced = replied(tab.with(next), next, report, answers);
    return answers.contains(Admission.WAIT)
        ? new Synced(synced.next(), synced.reply(), List.of(otherAlone.orElseThrow().holder()))
        : synced;
  }

  private static List<Admission> unanswered(HoldReport report) {
    return Collections.nCopies(report.asks().size(), Admission.WAIT);
  }

  private static Synced replied(
      TabState tab, TabState.@Nullable Hold hold, HoldReport report, List<Admission> answers) {
    boolean alone = hold != null && hold.alone();
    return new Synced(
        tab,
        new HoldReport.Reply(
            tab.status(),
            tab.sums().paid(),
            tab.sums().charged(),
            hold == null ? HoldReport.NO_HOLD : hold.number(),
            alone,
            alone && report.used() == null ? tab.used() : null,
            tab.status() == TabStatus.OPEN
                ? answers
                : Collections.nCopies(answers.size(), Admission.CLOSED)),
        List.of());
  }

  /**
   * Closes a closing tab that nobody holds, and sets a closed tab's balance aside for its refund.
   */
  private static TabState finish(TabState tab) {
    TabState next =
        tab.status() == TabStatus.CLOSING && tab.holds().isEmpty()
            ? tab.with(TabStatus.CLOSED).with(UsedCounters.NONE)
            : tab;
    TabState.Sums sums = next.sums();
    return next.status() == TabStatus.CLOSED && sums.returning().isZero()
        ? next.with(
            new TabState.Sums(
                sums.paid(),
                sums.charged(),
                sums.requests(),
                sums.rest().plus(sums.balance()),
                sums.balance(),
                sums.returned()))
        : next;
  }
}
