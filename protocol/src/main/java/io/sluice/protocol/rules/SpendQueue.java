package io.sluice.protocol.rules;

import io.sluice.protocol.MissingCase;
import io.sluice.protocol.chain.ChainView;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.Shortfall;
import io.sluice.protocol.ledger.Half;
import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.message.Operation;
import io.sluice.protocol.message.Operation.AddLock;
import io.sluice.protocol.message.Operation.Spend;
import io.sluice.protocol.route.LockPlan;
import io.sluice.protocol.state.ChannelEvent;
import io.sluice.protocol.state.ChannelStatus;
import io.sluice.protocol.state.Intent;
import io.sluice.protocol.state.Origin;
import io.sluice.protocol.state.Report;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.PaymentId;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;

/**
 * Queues the locks, direct payments and withdrawals that the user asks for, for the next update.
 */
final class SpendQueue {
  /** Locks beyond those that fit in a half wait their turn, up to this many intents in all. */
  static final int MAX_INTENTS = 4096;

  private static final Failure BACKLOG =
      Reason.BUSY.because(
          "the channel's payments have been waiting over a second for a free lock; try again");

  private SpendQueue() {}

  static Optional<Failure> onCommand(Draft draft, Input.Give give) {
    if (give instanceof Input.SendLock send) {
      Optional<Failure> busy =
          hasBacklog(draft) ? Optional.of(BACKLOG) : draft.scratch.window.faultOfSending(draft);
      if (busy.isPresent()) {
        return busy;
      }
      LockPlan plan = send.plan();
      Lock lock = new Lock(nextId(draft), send.asset(), plan.amount(), send.hash(), plan.expiry());
      return queue(
          draft,
          new AddLock(lock, send.note().withRoute(plan.route())),
          new Origin.Local(send.payment()));
    }
    if (give instanceof Input.SendPayment pay) {
      return queue(
          draft, new Operation.Pay(pay.asset(), pay.amount()), new Origin.Local(pay.payment()));
    }
    if (give instanceof Input.Withdraw withdraw) {
      return Withdrawing.onCommand(draft, withdraw);
    }
    throw MissingCase.of(Input.Give.class, give);
  }

  static void onTick(Draft draft) {
    draft.scratch.window = draft.scratch.window.atTick();
    draft.scratch.overdueIntent = draft.scratch.intentAtLastTick;
    draft.scratch.intentAtLastTick = draft.outgoing().lastIntentId();
  }

  static long nextId(Draft draft) {
    return draft.outgoing().lastIntentId() + 1;
  }

  /** Queues a spend, or says why not and changes nothing. */
  static Optional<Failure> queue(Draft draft, Spend spend, Origin origin) {
    Optional<Failure> fault = faultOf(draft, spend, false);
    if (fault.isEmpty()) {
      draft.store(new ChannelEvent.IntentQueued(nextId(draft), spend, origin));
    }
    return fault;
  }

  static Optional<Failure> faultOf(Draft draft, Spend spend, boolean mayWaitForPayee) {
    return faultOfChannel(draft, spend, mayWaitForPayee)
        .or(() -> SpendCheck.faultOfTerms(draft, spend))
        .or(() -> faultOfSpend(draft, spend));
  }

  static void onInquire(Draft draft, PaymentId payment) {
    if (!draft.state().knows(payment)) {
      draft.report(
          new Report.Failed(
              payment,
              0,
              draft.isFrozen()
                  ? IntentOutcomes.HISTORY_LOST
                  : Reason.INTERRUPTED.because("the node stopped before it sent the payment")));
    }
  }

  static Failure notOpen(Draft draft) {
    return Reason.CHANNEL_NOT_OPEN.because("the channel is " + draft.state().status());
  }

  static Failure offline(Draft draft) {
    return Reason.PEER_OFFLINE.because(draft.state().counterparty() + " is not connected");
  }

  static Failure stale(Draft draft) {
    return ChainView.notCurrent(draft.ledger().chainId());
  }

  /**
   * Whether locks have been queueing for too long. A short burst may wait for lock slots, but a
   * lasting queue would make every payment late. Refusing all queueing would break up the batches,
   * and cost a quarter of the throughput.
   */
  private static boolean hasBacklog(Draft draft) {
    NavigableMap<Long, Intent> intents = draft.outgoing().intents().byId();
    if (intents.size() <= Half.MAX_LOCKS || draft.state().status() != ChannelStatus.OPEN) {
      return false;
    }
    Map.Entry<Long, Intent> overdue = intents.floorEntry(draft.scratch.overdueIntent);
    return overdue != null && overdue.getValue().stage() == Intent.Stage.QUEUED;
  }

  private static Optional<Failure> faultOfChannel(
      Draft draft, Spend spend, boolean mayWaitForPayee) {
    if (draft.state().status() != ChannelStatus.OPEN
        && !(spend instanceof Operation.Pay && CooperativeClose.waitsForOurFee(draft))) {
      return Optional.of(notOpen(draft));
    }
    if (!draft.chain().fresh()) {
      return Optional.of(stale(draft));
    }
    if (!draft.node.connected() && !mayWaitForPayee) {
      return Optional.of(offline(draft));
    }
    return draft.outgoing().intents().byId().size() + draft.state().withdrawals().size()
            >= MAX_INTENTS
        ? Optional.of(
            Reason.BUSY.because(
                "the channel has " + MAX_INTENTS + " unfinished payments; try again"))
        : Optional.empty();
  }

  private static Optional<Failure> faultOfSpend(Draft draft, Spend spend) {
    Amount available = draft.state().available(spend.asset());
    if (spend.amount().exceeds(available)) {
      return Optional.of(
          Shortfall.CHANNEL.of(
              draft.quantity(spend.asset(), spend.amount()),
              draft.quantity(spend.asset(), available)));
    }
    return spend instanceof AddLock add && !draft.canSecure(add.lock().expiry())
        ? Optional.of(
            Reason.EXPIRY_TOO_SOON.because(
                "a lock must last more than "
                    + draft.node.timing().margin().toSeconds()
                    + " seconds"))
        : Optional.empty();
  }
}
