package io.sluice.protocol.tab;

import io.sluice.protocol.value.Amount;
import java.util.List;

/**
 * One hold on a tab, in a paywall's memory. Once it has {@link #hasEnded ended}, another takes its
 * place, and what is still charged to it is lost. It has one report under way at a time, and is not
 * safe for several threads. Times are in nanoseconds.
 */
public final class HoldAccount {
  private long number = HoldReport.NO_HOLD;
  private TabStatus status = TabStatus.OPEN;
  private boolean ended;
  private boolean alone;
  private boolean recalled;
  private boolean releasing;
  private long confirmedAt;
  private UsedCounters used = UsedCounters.NONE;
  private UsedCounters usedAtNode = UsedCounters.NONE;
  private Amount charged = Amount.ZERO;
  private long requests;
  private Amount reserved = Amount.ZERO;
  private Amount paid = Amount.ZERO;
  private Amount chargedByOthers = Amount.ZERO;
  private boolean changed;

  public boolean isHeld() {
    return number != HoldReport.NO_HOLD && !ended;
  }

  public boolean hasEnded() {
    return ended;
  }

  public boolean isAlone() {
    return alone;
  }

  public TabStatus status() {
    return status;
  }

  /** Whether it has something to tell the node. */
  public boolean hasNews() {
    return changed || recalled || releasing;
  }

  public boolean hasOpenRequests() {
    return !reserved.isZero();
  }

  /** What the tab has been charged in all, as far as this paywall knows. */
  public Amount chargedInAll() {
    return chargedByOthers.plus(charged);
  }

  /** {@code WAIT} if it takes the node's word. {@code LOW} may be from before a payment. */
  public Admission admit(long counter, Amount price, long now) {
    if (status != TabStatus.OPEN) {
      return Admission.CLOSED;
    } else if (used.contains(counter)) {
      return Admission.USED;
    } else if (!alone || now - confirmedAt >= TabRules.HOLD_TERM.toNanos()) {
      return Admission.WAIT;
    } else if (chargedInAll()
            .units()
            .add(reserved.units())
            .add(price.units())
            .compareTo(paid.units())
        > 0) {
      return Admission.LOW;
    }
    used = used.with(counter);
    reserved = reserved.plus(price);
    changed = true;
    return Admission.GRANTED;
  }

  /** Turns a part of a request's reserve into a charge. */
  public void charge(Amount amount) {
    reserved = reserved.minus(amount);
    charged = charged.plus(amount);
    changed = true;
  }

  /** Ends a request, and frees what is left of its reserve. */
  public void end(Amount unused, boolean wasCharged) {
    reserved = reserved.minus(unused);
    requests += wasCharged ? 1 : 0;
    changed = true;
  }

  /** Another paywall wants the tab, or it is closing. */
  public void recall() {
    alone = false;
    recalled = true;
  }

  /** The tab is being closed, so it takes no new request. */
  public void onClosing() {
    status = status == TabStatus.OPEN ? TabStatus.CLOSING : status;
    changed = true;
  }

  /**
   * The node has answered a call that did not name this hold. That renews it only if the node
   * cannot have ended it before.
   */
  public void onHeartbeat(long sentAt, long answeredAt) {
    if (isHeld()
        && answeredAt - confirmedAt < TabRules.HOLD_TERM.toNanos()
        && sentAt - confirmedAt > 0) {
      confirmedAt = sentAt;
    }
  }

  /** The next report ends the hold. */
  public void release() {
    alone = false;
    releasing = true;
  }

  /** A hold that is alone decides by itself, so it asks for nothing. */
  public boolean mayAsk() {
    return isHeld() && !alone && !releasing;
  }

  public HoldReport report(List<HoldReport.Ask> asks) {
    changed = false;
    return new HoldReport(
        number,
        charged,
        requests,
        reserved,
        !recalled && !releasing,
        used.equals(usedAtNode) ? null : used,
        asks,
        releasing || (status != TabStatus.OPEN && !hasOpenRequests()));
  }

  /** The report may or may not have counted. Its asks are not granted. */
  public void onNoReply() {
    changed = true;
  }

  /** The asks that it grants are reserved from now on. */
  public void onReply(HoldReport report, HoldReport.Reply reply, long sentAt) {
    status = reply.status() == TabStatus.OPEN ? status : reply.status();
    paid = reply.paid();
    chargedByOthers = Amount.clamped(reply.charged().units().subtract(report.charged().units()));
    if (reply.hold() == HoldReport.NO_HOLD) {
      ended = true;
      alone = false;
      return;
    }
    number = reply.hold();
    confirmedAt = sentAt;
    recalled &= report.alone();
    if (report.used() != null) {
      usedAtNode = report.used();
    }
    // Only the node's own list lets a hold become alone: others may have used counters meanwhile.
    if (!alone && reply.used() != null && !recalled && !releasing) {
      alone = true;
      used = reply.used();
      usedAtNode = used;
    }
    for (int i = 0; i < report.asks().size(); i++) {
      if (reply.answers().get(i) == Admission.GRANTED) {
        reserved = reserved.plus(report.asks().get(i).amount());
      }
    }
    changed |= status != TabStatus.OPEN && !hasOpenRequests();
  }
}
