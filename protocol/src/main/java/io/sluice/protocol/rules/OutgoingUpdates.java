package io.sluice.protocol.rules;

import io.sluice.protocol.crypto.Signature;
import io.sluice.protocol.ledger.Half;
import io.sluice.protocol.message.ChannelMessage.Reject;
import io.sluice.protocol.message.ChannelMessage.Update;
import io.sluice.protocol.message.Operation;
import io.sluice.protocol.state.ChannelEvent;
import io.sluice.protocol.state.Ending;
import io.sluice.protocol.state.Intent;
import io.sluice.protocol.state.Intent.Stage;
import io.sluice.protocol.state.Offer;
import io.sluice.protocol.state.Origin;
import io.sluice.protocol.value.Bytes32;
import java.time.Duration;

/** The payer's side of an update: one in flight, and all that arrives meanwhile joins the next. */
final class OutgoingUpdates {
  private OutgoingUpdates() {}

  static void advance(Draft draft) {
    if (draft.outgoing().offer() != null || draft.isFrozen()) {
      return;
    }
    dropFinished(draft);
    if (!draft.maySign() || !draft.isSynced() || draft.scratch.updates.holds(draft.scratch.ticks)) {
      return;
    }
    if (draft.outgoing().hasUnrevokedSignature()) {
      // A Reject revokes nothing. An empty update does, and gives the payee nothing to object to.
      offer(draft, new Batch(draft));
    } else if (Batch.mayHaveWork(draft)) {
      Batch batch = new Batch(draft);
      batch.fill();
      if (!batch.intentIds().isEmpty()) {
        offer(draft, batch);
      }
    }
    if (draft.outgoing().offer() == null) {
      draft.scratch.updates = RejectBackoff.NONE;
    }
  }

  static void onAccept(Draft draft, long version, Signature signature) {
    Offer offer = draft.outgoing().offer();
    // In a dispute the halves on chain decide, and a newer one might not get there in time.
    if (offer == null || offer.version() != version || draft.state().isLeftToChain()) {
      return;
    }
    // A withdrawal is signed along with its Accept, which a repeat of the update brings again.
    if (!draft.maySign()
        && offer.operations().stream().anyMatch(Operation.Withdraw.class::isInstance)) {
      return;
    }
    if (!draft.state().isSignedByCounterparty(digestOf(draft, offer), signature)) {
      return;
    }
    for (int i = 0; i < offer.operations().size(); i++) {
      onCoSigned(
          draft,
          draft.outgoing().intents().get(offer.intentIds().get(i)),
          offer.operations().get(i));
    }
    draft.store(new ChannelEvent.OfferAccepted(signature));
  }

  static void onReject(Draft draft, Reject reject) {
    Offer offer = draft.outgoing().offer();
    if (offer == null || offer.version() != reject.version()) {
      return;
    }
    draft.store(new ChannelEvent.OfferAbandoned());
    Scratch scratch = draft.scratch;
    int index = reject.operation();
    Operation atFault =
        index >= 0 && index < offer.operations().size() ? offer.operations().get(index) : null;
    if (atFault instanceof Operation.Spend) {
      if (reject.retryable() && !scratch.spends.isExhausted()) {
        scratch.spends = scratch.spends.after(scratch.ticks, draft.now());
      } else {
        draft.store(
            new ChannelEvent.EndingChosen(
                offer.intentIds().get(index), new Ending.Refused(reject.failure())));
      }
    } else if (atFault instanceof Operation.CancelLock) {
      scratch.cancels = scratch.cancels.after(scratch.ticks, draft.now());
    } else {
      scratch.updates = scratch.updates.after(scratch.ticks, draft.now());
    }
    Duration longestWait = draft.state().params().disputeTimeout();
    if (scratch.cancels.hasLasted(longestWait, draft.now())
        || scratch.updates.hasLasted(longestWait, draft.now())) {
      Disputing.beginIfWorthIt(draft);
    }
  }

  static void resend(Draft draft) {
    Offer offer = draft.outgoing().offer();
    if (offer != null && !draft.state().isLeftToChain()) {
      draft.send(
          new Update(
              draft.state().id(),
              draft.outgoing().base().version(),
              offer.version(),
              offer.operations(),
              offer.signature()));
    }
  }

  private static void offer(Draft draft, Batch batch) {
    long version = draft.outgoing().nextVersion();
    Bytes32 digest = draft.state().params().digestOf(batch.build(version));
    Signature signature = draft.sign(digest);
    draft.scratch.offerDigest = new Scratch.OfferDigest(signature, digest);
    draft.store(new ChannelEvent.UpdateSigned(version, batch.intentIds(), signature));
    resend(draft);
  }

  private static Bytes32 digestOf(Draft draft, Offer offer) {
    Scratch.OfferDigest known = draft.scratch.offerDigest;
    if (known != null && known.ours().equals(offer.signature())) {
      return known.digest();
    }
    Half base = draft.outgoing().base().half();
    return draft
        .state()
        .params()
        .digestOf(Operation.applyAll(base, offer.operations(), offer.version()));
  }

  private static void onCoSigned(Draft draft, Intent intent, Operation operation) {
    draft.scratch.updates = RejectBackoff.NONE;
    if (operation instanceof Operation.Spend) {
      draft.scratch.spends = RejectBackoff.NONE;
    }
    if (operation instanceof Operation.CancelLock) {
      draft.scratch.cancels = RejectBackoff.NONE;
      IntentOutcomes.fail(draft, intent, IntentOutcomes.failureOf(intent));
    } else if (operation instanceof Operation.SettleLock
        && intent.origin() instanceof Origin.Forwarded from) {
      PayingOut.onSettled(draft, from.id());
    } else if (operation instanceof Operation.Pay) {
      IntentOutcomes.succeed(draft, intent, null);
    } else if (operation instanceof Operation.Withdraw withdraw) {
      Withdrawing.order(draft, (Origin.Withdrawing) intent.origin(), withdraw);
    }
  }

  /**
   * Ends the intents that no valid signature of ours covers, and that will not be offered again.
   */
  private static void dropFinished(Draft draft) {
    for (Intent intent : draft.outgoing().intents().all()) {
      boolean givenUp =
          intent.ending() instanceof Ending.Refused || intent.ending() instanceof Ending.Dead;
      if ((intent.stage() == Stage.QUEUED && givenUp)
          || (intent.stage() == Stage.UNKNOWN
              && (intent.answered() || intent.lock() == null)
              && !draft.outgoing().hasUnrevokedSignature())) {
        IntentOutcomes.failAndDrop(draft, intent, IntentOutcomes.failureOf(intent));
      }
    }
  }
}
