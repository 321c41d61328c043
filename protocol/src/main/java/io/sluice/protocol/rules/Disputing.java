package io.sluice.protocol.rules;

import io.sluice.protocol.chain.ChainEvent.Disputed;
import io.sluice.protocol.chain.DisputeSteps;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.ledger.Half;
import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.message.Operation;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.state.ChannelStatus;
import io.sluice.protocol.state.Event;
import io.sluice.protocol.state.Handling;
import io.sluice.protocol.state.IncomingLock;
import io.sluice.protocol.state.Intent;
import io.sluice.protocol.state.Intent.Stage;
import io.sluice.protocol.state.OnChain;
import io.sluice.protocol.value.Address;
import java.util.List;
import java.util.Optional;
import java.util.Set;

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
              "the channel is frozen, and its halves may be old: resume it first"));
    }
    if (draft.state().status() != ChannelStatus.CLOSED) {
      begin(draft);
    }
    return Optional.empty();
  }

  static void begin(Draft draft) {
    if (!draft.state().isLeftToChain() && !draft.isFrozen()) {
      draft.store(new Event.DisputeChosen());
    }
  }

  static void advance(Draft draft) {
    if (!draft.state().isLeftToChain()) {
      return;
    }
    if (draft.outgoing().offer() != null) {
      draft.store(new Event.OfferAbandoned());
    }
    for (Intent intent : draft.outgoing().intents().all()) {
      if (intent.stage() == Stage.QUEUED) {
        Origins.failAndDrop(draft, intent, LEFT_OUT);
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

  private static void submit(Draft draft) {
    ChannelState state = draft.state();
    DisputeSteps steps = new DisputeSteps(state.params(), state.aliceHalf(), state.bobHalf());
    OnChain onChain = state.onChain();
    Disputed dispute = onChain.dispute();
    List<Address> assets = onChain.unpaidAssets();
    if (onChain.concluded()) {
      steps
          .payOutTheRest(dispute, state.lifecycle().hasSignedClose(), assets)
          .forEach(draft::submit);
    } else if (dispute != null) {
      steps
          .carryOn(
              dispute, draft.chain(), hash -> draft.node.revealed().apply(hash).isPresent(), assets)
          .forEach(draft::submit);
    } else if (!draft.isFrozen() && !assets.isEmpty()) {
      draft.submit(steps.start(null));
    }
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
        Origins.succeed(draft, intent, null);
      }
      // A lock in the last half waits for the reveal record.
      if (lock == null || !locks.contains(lock) || intent.answered()) {
        Origins.failAndDrop(draft, intent, LEFT_OUT);
      }
    }
  }

  private static void decideIncoming(Draft draft, Half last) {
    Set<Lock> locks = Set.copyOf(last.locks());
    for (IncomingLock incoming : draft.incoming().locks().values()) {
      boolean kept = locks.contains(incoming.lock());
      if (!kept || incoming.isDecidedForGood()) {
        IncomingLocks.onEnded(
            draft, incoming, kept && incoming.handling() instanceof Handling.Claimed);
        draft.store(new Event.LockDropped(incoming.id()));
      }
    }
  }
}
