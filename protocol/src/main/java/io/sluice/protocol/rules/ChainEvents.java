package io.sluice.protocol.rules;

import io.sluice.protocol.chain.ChainEvent;
import io.sluice.protocol.state.ChannelEvent;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.state.OnChain;
import io.sluice.protocol.value.Address;

/** Takes in confirmed logs, the only source of a channel's funds. */
final class ChainEvents {
  private ChainEvents() {}

  static void onEvent(Draft draft, ChainEvent event) {
    OnChain known = draft.state().onChain();
    if (!matters(draft, event) || known.after(event).equals(known)) {
      return;
    }
    draft.store(new ChannelEvent.Observed(event));
    if (!Reorgs.hasComeBack(draft, event)) {
      onNew(draft, known, event);
    }
    Reorgs.thawIfRestored(draft);
  }

  private static void onNew(Draft draft, OnChain known, ChainEvent event) {
    ChangeReports.onObserved(draft, Reorgs.reported(draft, known), event);
    if (event instanceof ChainEvent.Withdrawn withdrawn) {
      Withdrawing.onWithdrawn(draft, withdrawn);
      // The contract pays only on a co-signed half, so there is one that we have forgotten.
      if (!draft.state().withdrawnBeyondHalf(withdrawn.party(), withdrawn.asset()).isZero()) {
        Freezing.freeze(draft);
      }
    } else if (event instanceof ChainEvent.Disputed dispute
        && showsForgottenSignature(draft.state(), dispute)) {
      Freezing.freeze(draft);
    } else if (event instanceof ChainEvent.Concluded
        && known.dispute() == null
        && !draft.state().lifecycle().hasSignedClose()) {
      // With no dispute, only our signature on a Close ends a channel.
      Freezing.freeze(draft);
    }
  }

  /**
   * Whether to store the event. Anyone can deposit any token, so events of tokens that the node
   * does not carry are dropped: they could bloat its state.
   */
  private static boolean matters(Draft draft, ChainEvent event) {
    if (event instanceof ChainEvent.Deposited deposit) {
      return isTracked(draft, deposit.asset());
    }
    if (event instanceof ChainEvent.Withdrawn withdrawn) {
      return isTracked(draft, withdrawn.asset());
    }
    return !(event instanceof ChainEvent.PaidOut paid) || isTracked(draft, paid.asset());
  }

  private static boolean isTracked(Draft draft, Address asset) {
    return draft.node.assets().containsKey(asset)
        || draft.state().onChain().unpaidAssets().contains(asset);
  }

  private static boolean showsForgottenSignature(ChannelState state, ChainEvent.Disputed dispute) {
    return dispute.halfOf(state.self()).version() > state.outgoing().highestSigned()
        || dispute.halfOf(state.counterparty()).version() > state.incoming().half().version();
  }
}
