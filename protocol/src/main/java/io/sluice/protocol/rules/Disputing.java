package io.sluice.protocol.rules;

import io.sluice.protocol.chain.ChainEvent.Disputed;
import io.sluice.protocol.chain.DisputeSteps;
import io.sluice.protocol.chain.GasUse;
import io.sluice.protocol.chain.LedgerCall;
import io.sluice.protocol.chain.Submission;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.ledger.Half;
import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.message.Operation;
import io.sluice.protocol.state.ChannelEvent;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.state.ChannelStatus;
import io.sluice.protocol.state.Closing;
import io.sluice.protocol.state.Ending;
import io.sluice.protocol.state.Handling;
import io.sluice.protocol.state.IncomingLock;
import io.sluice.protocol.state.Intent;
import io.sluice.protocol.state.Intent.Stage;
import io.sluice.protocol.state.Lifecycle;
import io.sluice.protocol.state.OnChain;
import io.sluice.protocol.state.Origin;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.LockHash;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;

/**
 * Carries a dispute, ours or theirs, to its payout, and lets its halves decide what was pending.
 */
final class Disputing {
  static final Failure LEFT_OUT =
      Reason.CHANNEL_NOT_OPEN.because("the channel was closed on chain without this payment");

  private Disputing() {}

  static Optional<Failure> onCommand(Draft draft) {
    if (draft.state().status() == ChannelStatus.FROZEN) {
      return Optional.of(
          Reason.CHANNEL_NOT_OPEN.because(
              draft.isFrozen()
                  ? "the channel is frozen, and its halves may be old: resume it first"
                  : "the channel is frozen after a reorg: resume it first"));
    }
    if (draft.state().status() != ChannelStatus.CLOSED) {
      begin(draft);
    }
    return Optional.empty();
  }

  /**
   * Starts a dispute, unless our share would not pay for its gas and the user has not asked to
   * close.
   */
  static void beginIfWorthIt(Draft draft) {
    ChannelState state = draft.state();
    if (state.isLeftToChain()) {
      return;
    }
    GasUse use = draft.worth.use();
    long gas = use.startDispute() + use.payout() + 2 * AmountsAtStake.gasOfLocks(state, use);
    if (state.onChain().isPaidOut()
        || isWanted(draft, gas, state.outgoing().base().half(), state.incoming().half().half())) {
      begin(draft);
    } else {
      draft.leftToOthers = true;
    }
  }

  private static void begin(Draft draft) {
    if (!draft.state().lifecycle().disputing() && !draft.isFrozen()) {
      draft.store(new ChannelEvent.DisputeChosen());
    }
  }

  static void advance(Draft draft) {
    if (!draft.state().isLeftToChain()) {
      return;
    }
    if (draft.outgoing().offer() != null) {
      draft.store(new ChannelEvent.OfferAbandoned());
    }
    for (Intent intent : draft.outgoing().intents().all()) {
      if (intent.stage() == Stage.QUEUED) {
        IntentOutcomes.failAndDrop(draft, intent, LEFT_OUT);
      }
    }
    Disputed dispute = lastHalves(draft).orElse(null);
    Address self = draft.state().self();
    Address counterparty = draft.state().counterparty();
    if (dispute != null) {
      decideOutgoing(draft, dispute.halfOf(self));
      decideIncoming(draft, dispute.halfOf(counterparty));
    } else if (draft.state().onChain().concluded()) {
      // A Close has no locks, so anything left here is from before a loss of data.
      decideOutgoing(draft, Half.empty(self));
      decideIncoming(draft, Half.empty(counterparty));
    }
    submit(draft);
  }

  /** The dispute, once its halves can no longer be replaced. */
  static Optional<Disputed> lastHalves(Draft draft) {
    OnChain onChain = draft.state().onChain();
    return Optional.ofNullable(onChain.dispute())
        .filter(dispute -> onChain.concluded() || DisputeSteps.isOver(dispute, draft.chain()));
  }

  /**
   * Whether a forward's lock is in the dispute's last half. It then waits for the reveal record,
   * which says whether its payer is to be paid back.
   */
  static boolean isForwardInLastHalf(Draft draft, Intent intent) {
    return draft.state().onChain().dispute() != null
        && intent.origin() instanceof Origin.Forwarded
        && lastHalves(draft)
            .filter(last -> last.halfOf(draft.state().self()).locks().contains(intent.lock()))
            .isPresent();
  }

  private static void submit(Draft draft) {
    ChannelState state = draft.state();
    DisputeSteps steps = new DisputeSteps(state.params(), state.aliceHalf(), state.bobHalf());
    OnChain onChain = state.onChain();
    Disputed dispute = onChain.dispute();
    List<Address> assets = onChain.unpaidAssets();
    if (onChain.concluded()) {
      payOut(draft, steps.payOutTheRest(dispute, state.lifecycle().hasSignedClose(), assets));
    } else if (dispute != null) {
      AmountsAtStake.answer(state, draft.chain(), draft.worth)
          .filter(duty -> GasAllocation.isInTurn(draft, duty.gas(), duty.worth()))
          .flatMap(duty -> steps.answer(dispute, draft.chain()))
          .ifPresent(draft::submit);
      Predicate<LockHash> revealed = hash -> draft.node.revealed().apply(hash).isPresent();
      steps
          .settle(dispute, draft.chain(), revealed, assets)
          .filter(call -> isOurTurn(draft, DisputeSteps.payoutDue(dispute, revealed)))
          .ifPresent(call -> payOut(draft, List.of(call)));
    } else if (!draft.isFrozen() && !assets.isEmpty() && Syncing.hasTriedBeforeDispute(draft)) {
      GasAllocation.submitInTurn(
          draft,
          draft.worth.use().startDispute() + AmountsAtStake.gasOfLocks(state, draft.worth.use()),
          steps.start(null));
    }
  }

  /**
   * Of two payouts, the second pays for a revert. So the party that chose the dispute goes first,
   * and the other gives it as long as a transaction may take, unless it is away.
   */
  private static boolean isOurTurn(Draft draft, Instant due) {
    return draft.state().lifecycle().disputing()
        || !draft.node.connected()
        || draft.chain().headTime().minus(draft.node.timing().minDisputeTimeout()).isAfter(due);
  }

  /**
   * Pays the channel out. Anyone may do that at any time, so we leave it to the other party if our
   * share is too small for the gas.
   */
  private static void payOut(Draft draft, List<Submission> calls) {
    ChannelState state = draft.state();
    boolean alice = state.params().isAlice(state.self());
    for (Submission call : calls) {
      LedgerCall.Settle settle = (LedgerCall.Settle) call.call();
      Half ours = alice ? settle.aliceHalf() : settle.bobHalf();
      Half theirs = alice ? settle.bobHalf() : settle.aliceHalf();
      GasUse use = draft.worth.use();
      long gas = use.payout() + use.ofLocks(ours) + use.ofLocks(theirs);
      if (isWanted(draft, gas, ours, theirs)
          || (state.lifecycle().hasAgreedClose()
              && ClosingFee.isWorthSubmittingUnpaid(draft, gas))) {
        GasAllocation.submitInTurn(draft, gas, call);
      } else {
        draft.leftToOthers = true;
      }
    }
  }

  private static boolean isWanted(Draft draft, long gas, Half ours, Half theirs) {
    Lifecycle lifecycle = draft.state().lifecycle();
    Closing closing = lifecycle.closing();
    return lifecycle.disputing()
        || (closing != null && closing.askedHere())
        || draft.worth.paysFor(gas, AmountsAtStake.payout(draft.state(), ours, theirs));
  }

  private static void decideOutgoing(Draft draft, Half last) {
    Set<Lock> locks = Set.copyOf(last.locks());
    for (Intent intent : draft.outgoing().intents().all()) {
      Lock lock = intent.lock();
      boolean paid =
          intent.spend() instanceof Operation.Pay
              && intent.stage() == Stage.EXPOSED
              && last.version() == draft.outgoing().exposedVersion();
      if (paid) {
        IntentOutcomes.succeed(draft, intent, null);
      }
      if (lock != null && locks.contains(lock)) {
        // A lock in the last half waits for the reveal record.
        if (intent.answered() && !(intent.origin() instanceof Origin.Forwarded)) {
          draft.store(new ChannelEvent.IntentDropped(intent.id()));
        }
      } else if (isSettledIn(draft, intent, last)) {
        draft.store(new ChannelEvent.IntentDropped(intent.id()));
      } else {
        IntentOutcomes.failAndDrop(draft, intent, LEFT_OUT);
      }
    }
  }

  /** Whether the update that was in flight, and is now on chain, took this lock out as paid. */
  private static boolean isSettledIn(Draft draft, Intent intent, Half last) {
    return intent.answered()
        && intent.stage() == Stage.LOCKED
        && intent.ending() instanceof Ending.Settle
        && last.version() > draft.outgoing().base().version();
  }

  private static void decideIncoming(Draft draft, Half last) {
    Set<Lock> locks = Set.copyOf(last.locks());
    for (IncomingLock incoming : draft.incoming().locks().values()) {
      boolean kept = locks.contains(incoming.lock());
      if (!kept || incoming.isDecidedForGood()) {
        IncomingLocks.onEnded(
            draft, incoming, kept && incoming.handling() instanceof Handling.Claimed);
        draft.store(new ChannelEvent.LockDropped(incoming.id()));
      }
    }
  }
}
