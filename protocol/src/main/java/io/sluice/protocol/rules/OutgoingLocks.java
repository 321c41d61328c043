package io.sluice.protocol.rules;

import io.sluice.protocol.MissingCase;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.message.ChannelMessage.Resolution;
import io.sluice.protocol.message.Outcome;
import io.sluice.protocol.state.ChannelEvent;
import io.sluice.protocol.state.Ending;
import io.sluice.protocol.state.Intent;
import io.sluice.protocol.state.Origin;
import io.sluice.protocol.value.Secret;

/** What we do when the payee of one of our locks asks to end it, or its secret turns up. */
final class OutgoingLocks {
  private OutgoingLocks() {}

  static void onResolution(Draft draft, Resolution resolution) {
    Intent intent = draft.outgoing().intents().find(resolution.lockId()).orElse(null);
    Lock lock = intent == null ? null : intent.lock();
    if (intent == null || lock == null || intent.stage() == Intent.Stage.QUEUED) {
      return;
    }
    if (resolution.outcome() instanceof Outcome.Revealed revealed) {
      if (!(intent.ending() instanceof Ending.Settle)
          && revealed.secret().hash().equals(lock.hash())) {
        onResolved(draft, intent, lock, revealed.secret());
      }
    } else if (resolution.outcome() instanceof Outcome.Failed failed) {
      onRefused(draft, intent, failed.failure());
    } else {
      throw MissingCase.of(Outcome.class, resolution.outcome());
    }
  }

  /**
   * Handles a secret from the chain's logs. Anyone may have put it there, so a payment of ours that
   * its payee refused is still cancelled, and not called paid.
   */
  static void onLogged(Draft draft, Intent intent, Lock lock, Secret secret) {
    if (isRefusedPayment(intent) || mayYetBeDropped(draft, intent, lock)) {
      noteSecret(draft, intent);
    } else {
      onSecret(draft, intent, lock, secret);
    }
  }

  static boolean isRefusedPayment(Intent intent) {
    return intent.origin() instanceof Origin.Local && intent.ending() instanceof Ending.Refused;
  }

  /** A payment of ours that is not co-signed may be rejected, whatever secret is on chain. */
  static boolean mayYetBeDropped(Draft draft, Intent intent, Lock lock) {
    return intent.origin() instanceof Origin.Local
        && intent.stage() == Intent.Stage.EXPOSED
        && Disputing.lastHalves(draft)
            .filter(last -> last.halfOf(draft.state().self()).locks().contains(lock))
            .isEmpty();
  }

  /** Pays a lock whose secret came in time. */
  static void pay(Draft draft, Intent intent, Secret secret) {
    settle(draft, intent);
    IntentOutcomes.succeed(draft, intent, secret);
  }

  private static void onResolved(Draft draft, Intent intent, Lock lock, Secret secret) {
    if (intent.origin() instanceof Origin.Local && draft.state().isLeftToChain()) {
      // In a dispute we cannot pay off chain, so a secret alone does not mean that we have paid.
      noteSecret(draft, intent);
    } else if (intent.origin() instanceof Origin.Local
        || !(intent.ending() instanceof Ending.Refused)) {
      onSecret(draft, intent, lock, secret);
    }
  }

  private static void onRefused(Draft draft, Intent intent, Failure failure) {
    // A payee whose lock has expired still takes the payment that its secret may yet bring.
    boolean stillWanted =
        failure.reason() == Reason.EXPIRED && PayingOut.awaitsIncoming(draft, intent);
    if (!stillWanted
        && (intent.ending() instanceof Ending.Open || intent.ending() instanceof Ending.Dead)) {
      // No outcome yet: the lock can be enforced until its cancelling is co-signed.
      draft.store(new ChannelEvent.EndingChosen(intent.id(), new Ending.Refused(failure)));
      SendWindow.onRefused(draft, intent, failure);
    }
  }

  /** A secret that the chain has not confirmed as timely. */
  private static void onSecret(Draft draft, Intent intent, Lock lock, Secret secret) {
    if (intent.origin() instanceof Origin.Forwarded) {
      IntentOutcomes.succeed(draft, intent, secret);
    } else if (intent.origin() instanceof Origin.Local && isInTime(draft, lock)) {
      pay(draft, intent, secret);
    } else {
      // A lock of lost origin may be a forward whose incoming lock we cannot find. Only the chain
      // pays it.
      noteSecret(draft, intent);
    }
  }

  private static void noteSecret(Draft draft, Intent intent) {
    if (intent.origin() instanceof Origin.Local && !intent.answered() && !intent.secretKnown()) {
      draft.store(new ChannelEvent.SecretSeen(intent.id()));
    }
  }

  private static boolean isInTime(Draft draft, Lock lock) {
    return draft.chain().fresh() && draft.now().isBefore(lock.expiry());
  }

  static void settle(Draft draft, Intent intent) {
    if (!(intent.ending() instanceof Ending.Settle)) {
      draft.store(new ChannelEvent.EndingChosen(intent.id(), Ending.SETTLE));
    }
  }
}
