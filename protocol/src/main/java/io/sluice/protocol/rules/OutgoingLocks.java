package io.sluice.protocol.rules;

import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.message.ChannelMessage.Resolution;
import io.sluice.protocol.message.Outcome;
import io.sluice.protocol.relay.Router;
import io.sluice.protocol.state.Ending;
import io.sluice.protocol.state.Event;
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
      // In a dispute we cannot pay off chain, so a secret alone does not mean that our payment is
      // made.
      boolean moot = draft.state().isLeftToChain() && intent.origin() instanceof Origin.Local;
      if (!moot
          && !(intent.ending() instanceof Ending.Settle)
          && revealed.secret().hash().equals(lock.hash())) {
        onSecret(draft, intent, lock, revealed.secret());
      }
    } else if (intent.ending() instanceof Ending.Open || intent.ending() instanceof Ending.Dead) {
      // No outcome yet: the lock can be enforced until its cancelling is co-signed.
      draft.store(
          new Event.EndingChosen(
              intent.id(), new Ending.Refused(((Outcome.Failed) resolution.outcome()).failure())));
    }
  }

  /**
   * Anyone may have put the secret on chain. A payment of ours that its payee refused is about to
   * be cancelled all the same, and must not be called paid.
   */
  static void onLogged(Draft draft, Intent intent, Lock lock, Secret secret) {
    boolean refused =
        intent.origin() instanceof Origin.Local && intent.ending() instanceof Ending.Refused;
    if (!refused && !mayYetBeDropped(draft, intent, lock)) {
      onSecret(draft, intent, lock, secret);
    }
  }

  /** A payment of ours that is not co-signed may be rejected, whatever secret is on chain. */
  static boolean mayYetBeDropped(Draft draft, Intent intent, Lock lock) {
    return intent.origin() instanceof Origin.Local
        && intent.stage() == Intent.Stage.EXPOSED
        && Disputing.lastHalves(draft)
            .filter(last -> last.halfOf(draft.state().self()).locks().contains(lock))
            .isEmpty();
  }

  /** A secret that the chain has not confirmed as timely. */
  private static void onSecret(Draft draft, Intent intent, Lock lock, Secret secret) {
    if (intent.origin() instanceof Origin.Forwarded from) {
      // Whatever becomes of this lock, the secret is worth claiming upstream.
      Origins.succeed(draft, intent, secret);
      if (isInTime(draft, lock) && canCollect(draft, from)) {
        settle(draft, intent);
      }
    } else if (intent.origin() instanceof Origin.Local && isInTime(draft, lock)) {
      pay(draft, intent, secret);
    }
    // A lock of lost origin may be a forward whose incoming lock we cannot find. Only the chain
    // pays it.
  }

  static void pay(Draft draft, Intent intent, Secret secret) {
    Origins.succeed(draft, intent, secret);
    settle(draft, intent);
  }

  /** Judged on the chain of the incoming lock, which may be another than ours. */
  private static boolean canCollect(Draft draft, Origin.Forwarded from) {
    Router.OtherChain chain =
        draft
            .node
            .router()
            .otherChainOf(from.id().incoming())
            .orElseGet(() -> new Router.OtherChain(draft.node.timing(), draft.chain()));
    return chain.timing().canSecure(from.incomingExpiry(), chain.view()) && chain.view().hasGas();
  }

  private static boolean isInTime(Draft draft, Lock lock) {
    return draft.chain().fresh() && draft.now().isBefore(lock.expiry());
  }

  private static void settle(Draft draft, Intent intent) {
    if (!(intent.ending() instanceof Ending.Settle)) {
      draft.store(new Event.EndingChosen(intent.id(), Ending.SETTLE));
    }
  }
}
