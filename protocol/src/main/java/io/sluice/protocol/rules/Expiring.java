package io.sluice.protocol.rules;

import io.sluice.protocol.chain.RevealRecord;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.state.ChannelEvent;
import io.sluice.protocol.state.Ending;
import io.sluice.protocol.state.Handling;
import io.sluice.protocol.state.IncomingLock;
import io.sluice.protocol.state.Intent;
import io.sluice.protocol.state.Intent.Stage;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.Secret;
import java.util.LinkedHashSet;
import java.util.Optional;
import java.util.Set;

/**
 * Lets the chain decide the locks that time has caught up with. Only the contract's reveal record
 * can call a lock dead: logs would miss a reveal that is older than the lock.
 */
final class Expiring {
  static final Failure EXPIRED =
      Reason.EXPIRED.because("the lock expired before its secret was revealed");

  private static final Failure NEVER_SENT =
      Reason.EXPIRY_TOO_SOON.because(
          "the lock could not be sent before it was too near its expiry");

  private Expiring() {}

  static void onTick(Draft draft) {
    Set<LockHash> due = new LinkedHashSet<>();
    for (Intent intent : draft.outgoing().intents().all()) {
      Lock lock = intent.lock();
      if (lock == null) {
        continue;
      }
      if (intent.stage() == Stage.QUEUED) {
        if (draft.chain().fresh() && !draft.canSecure(lock.expiry())) {
          IntentOutcomes.failAndDrop(
              draft, intent, draft.node.connected() ? NEVER_SENT : SpendQueue.offline(draft));
        }
      } else if (isUndecided(draft, intent)) {
        draft
            .node
            .revealed()
            .apply(lock.hash())
            .ifPresent(secret -> OutgoingLocks.onLogged(draft, intent, lock, secret));
        if (isDue(draft, lock)) {
          due.add(lock.hash());
        }
      }
    }
    for (IncomingLock incoming : draft.incoming().locks().values()) {
      if (!incoming.isDecidedForGood() && isDue(draft, incoming.lock())) {
        due.add(incoming.lock().hash());
      }
    }
    if (!due.isEmpty()) {
      draft.run(new Effect.ReadReveals(due));
    }
    RelayOutgoing.dropExpiredMarks(draft);
  }

  static void onRecord(Draft draft, RevealRecord record) {
    for (Intent intent : draft.outgoing().intents().all()) {
      Lock lock = intent.lock();
      if (lock != null && intent.stage() != Stage.QUEUED && isUndecided(draft, intent)) {
        onRecord(draft, intent, lock, record);
      }
    }
    for (IncomingLock incoming : draft.incoming().locks().values()) {
      if (!incoming.isDecidedForGood()) {
        record
            .timelySecret(incoming.lock())
            .ifPresent(
                secret ->
                    IncomingLocks.handle(draft, incoming.id(), new Handling.Claimed(secret, true)));
        if (record.provesDead(incoming.lock())) {
          IncomingLocks.fail(draft, incoming.id(), EXPIRED);
        }
      }
    }
  }

  private static void onRecord(Draft draft, Intent intent, Lock lock, RevealRecord record) {
    boolean last = Disputing.isForwardInLastHalf(draft, intent);
    Optional<Secret> secret = record.timelySecret(lock);
    boolean beingCancelled = OutgoingLocks.isRefusedPayment(intent) && !hasExpired(draft, lock);
    if (secret.isPresent()
        && !beingCancelled
        && !OutgoingLocks.mayYetBeDropped(draft, intent, lock)) {
      OutgoingLocks.pay(draft, intent, secret.get());
      if (last) {
        draft.store(new ChannelEvent.IntentDropped(intent.id()));
      }
    } else if (record.provesDead(lock) && last) {
      IntentOutcomes.failAndDrop(draft, intent, IntentOutcomes.failureOf(intent));
    } else if (record.provesDead(lock)) {
      if (!intent.answered()) {
        IntentOutcomes.fail(draft, intent, IntentOutcomes.failureOf(intent));
      }
      if (intent.ending() instanceof Ending.Open) {
        draft.store(new ChannelEvent.EndingChosen(intent.id(), Ending.DEAD));
      }
    }
  }

  private static boolean isUndecided(Draft draft, Intent intent) {
    return !intent.answered()
        || intent.ending() instanceof Ending.Open
        || Disputing.isForwardInLastHalf(draft, intent);
  }

  /**
   * Whether to read the lock's reveal record now. A secret that is in the logs is looked up before
   * the expiry, which frees the gas set aside for it.
   */
  private static boolean isDue(Draft draft, Lock lock) {
    return hasExpired(draft, lock) || draft.node.revealed().apply(lock.hash()).isPresent();
  }

  private static boolean hasExpired(Draft draft, Lock lock) {
    return draft.chain().confirmedTime().isAfter(lock.expiry())
        || draft.state().onChain().concluded();
  }
}
