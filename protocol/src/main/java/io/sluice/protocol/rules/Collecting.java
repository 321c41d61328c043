package io.sluice.protocol.rules;

import io.sluice.protocol.MissingCase;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.message.Operation;
import io.sluice.protocol.message.Outcome;
import io.sluice.protocol.relay.ForwardId;
import io.sluice.protocol.relay.RelayMessage;
import io.sluice.protocol.route.Hop;
import io.sluice.protocol.state.ChannelEvent;
import io.sluice.protocol.state.ChannelStatus;
import io.sluice.protocol.state.Handling;
import io.sluice.protocol.state.IncomingLock;
import io.sluice.protocol.state.Origin;
import io.sluice.protocol.state.Report;
import io.sluice.protocol.value.ChannelId;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;

/**
 * The incoming channel's part in a forward that has an outcome. It claims the lock, and says when
 * the outgoing one is to be paid: at once if it fronts the forward, and otherwise once it is
 * settled.
 */
final class Collecting {
  private static final Failure NOT_PASSED_ON =
      Reason.FORWARD_FAILED.because("the next hop can no longer be paid");

  private Collecting() {}

  static void onEnded(Draft draft, RelayMessage.ForwardEnded ended) {
    draft.forwardEnded = true;
    Optional<IncomingLock> found = draft.incoming().find(ended.id().lockId());
    if (ended.outcome() instanceof Outcome.Revealed revealed) {
      found
          .filter(
              incoming ->
                  awaitsSecret(incoming) && revealed.secret().hash().equals(incoming.lock().hash()))
          .ifPresent(
              incoming -> {
                IncomingLocks.handle(
                    draft, incoming.id(), new Handling.Claimed(revealed.secret(), false));
                // Most likely the chain has paid the outgoing lock, and so needs no reveal of ours.
                draft.run(new Effect.ReadReveals(Set.of(incoming.lock().hash())));
              });
      draft.relay(ended.outgoing(), new RelayMessage.SecretStored(ended.id()));
    } else if (ended.outcome() instanceof Outcome.Failed failed) {
      // Only a lock that is still being forwarded fails: a known secret always wins.
      found
          .filter(incoming -> incoming.handling().equals(new Handling.Forwarding(ended.outgoing())))
          .ifPresent(incoming -> onFailed(draft, incoming, failed.failure(), ended.refused()));
    } else {
      throw MissingCase.of(Outcome.class, ended.outcome());
    }
  }

  static void onUnpaid(Draft draft, RelayMessage.Unpaid unpaid) {
    long lockId = unpaid.id().lockId();
    IncomingLock incoming = draft.incoming().locks().get(lockId);
    if (draft.incoming().collected().containsKey(lockId)) {
      draft.relay(unpaid.outgoing(), new RelayMessage.PayOut(unpaid.id()));
      return;
    }
    if (draft.isFrozen()) {
      return;
    }
    if (incoming == null) {
      draft.relay(unpaid.outgoing(), new RelayMessage.IncomingCancelled(unpaid.id()));
    } else if (unpaid.secret().hash().equals(incoming.lock().hash())) {
      if (awaitsSecret(incoming)) {
        passSecretOn(draft, incoming, unpaid);
      }
      answer(draft, draft.incoming().get(lockId), unpaid);
    }
  }

  static void onPaidOut(Draft draft, ForwardId id) {
    IncomingLock collected = draft.incoming().collected().get(id.lockId());
    if (collected != null) {
      draft.store(new ChannelEvent.ForwardFinished(id.lockId()));
      if (collected.secret() == null) {
        draft.forwardEnded = true;
      } else {
        earn(draft, collected);
      }
    }
  }

  static void onLapsed(Draft draft, RelayMessage.Lapsed lapsed) {
    if (draft.isFrozen()) {
      return;
    }
    long lockId = lapsed.id().lockId();
    IncomingLock collected = draft.incoming().collected().get(lockId);
    IncomingLock open = draft.incoming().locks().get(lockId);
    if (collected != null) {
      draft.store(new ChannelEvent.ForwardFinished(lockId));
      payBack(draft, collected.lock());
    } else if (open != null && !open.refundable() && lapsed.outgoing().equals(open.outgoing())) {
      if (open.isDecidedForGood() && open.handling() instanceof Handling.Claimed) {
        draft.store(new ChannelEvent.RefundDue(lockId));
      } else {
        if (!open.isDecidedForGood()) {
          draft.standing.onFailed(open);
        }
        // Unlike EXPIRED this is a refusal, so a hub before us stops waiting to pay.
        release(draft, lockId, NOT_PASSED_ON);
      }
    }
    draft.forwardEnded = true;
    draft.relay(lapsed.outgoing(), new RelayMessage.SecretStored(lapsed.id()));
  }

  /** Fails a lock whose forward the hub itself will not make. */
  static void refuse(Draft draft, long lockId, Failure failure) {
    draft.run(new Effect.CountRefusal(RefusedForwards.describe(draft, lockId, failure)));
    release(draft, lockId, failure);
  }

  private static void onFailed(
      Draft draft, IncomingLock incoming, Failure failure, boolean refused) {
    if (refused) {
      refuse(draft, incoming.id(), failure);
    } else {
      draft.standing.onFailed(incoming);
      release(draft, incoming.id(), failure);
    }
  }

  /** Fails a lock whose forward will never be paid. */
  private static void release(Draft draft, long lockId, Failure failure) {
    draft.store(new ChannelEvent.RefundDue(lockId));
    IncomingLocks.fail(draft, lockId, failure);
  }

  /** Called for a forwarded lock that is about to leave the half. */
  static void onLockEnded(Draft draft, IncomingLock incoming, boolean paid) {
    draft.forwardEnded = true;
    ChannelId outgoing = incoming.outgoing();
    ForwardId id = new ForwardId(draft.state().id(), incoming.id());
    if (incoming.refundable()) {
      if (paid) {
        payBack(draft, incoming.lock());
      }
    } else if (outgoing == null) {
      if (paid && incoming.handling() instanceof Handling.Claimed) {
        earn(draft, incoming);
      }
    } else if (paid) {
      draft.store(new ChannelEvent.ForwardCollected(incoming.id()));
      draft.relay(outgoing, new RelayMessage.PayOut(id));
    } else {
      draft.relay(outgoing, new RelayMessage.IncomingCancelled(id));
    }
  }

  /** For a lock that will never pay. If we counted on it, we have paid its forward. */
  static void reportIfLost(Draft draft, IncomingLock incoming) {
    Hop hop = incoming.nextHop();
    if (hop != null && incoming.handling() instanceof Handling.Claimed && !incoming.refundable()) {
      draft.report(new Report.ForwardLost(hop.asset(), hop.amount()));
    }
  }

  static void repeat(Draft draft, long upToLockId) {
    for (IncomingLock collected : draft.incoming().collected().headMap(upToLockId, true).values()) {
      draft.relay(
          Objects.requireNonNull(collected.outgoing()),
          new RelayMessage.PayOut(new ForwardId(draft.state().id(), collected.id())));
    }
  }

  private static boolean awaitsSecret(IncomingLock incoming) {
    return incoming.secret() == null && !incoming.isDecidedForGood();
  }

  private static void passSecretOn(Draft draft, IncomingLock incoming, RelayMessage.Unpaid unpaid) {
    // With its history lost, the forward may have been fronted already.
    boolean fronted =
        incoming.handling() instanceof Handling.Unknown || Fronting.takesOn(draft, incoming);
    draft.forwardEnded |= fronted;
    IncomingLocks.handle(
        draft,
        incoming.id(),
        fronted
            ? new Handling.Claimed(unpaid.secret(), false)
            : new Handling.Asked(unpaid.secret()));
  }

  private static void answer(Draft draft, IncomingLock incoming, RelayMessage.Unpaid unpaid) {
    if (incoming.needsReveal() && Fronting.canCollect(draft, incoming.lock())) {
      draft.relay(unpaid.outgoing(), new RelayMessage.PayOut(unpaid.id()));
    } else if (unpaid.dead() && incoming.handling() instanceof Handling.Asked) {
      // The payer may have settled already. The outgoing lock stays until we know.
      IncomingLocks.fail(draft, incoming.id(), Expiring.EXPIRED);
      draft.standing.onFailed(incoming);
    }
  }

  private static void earn(Draft draft, IncomingLock paid) {
    draft.earning.add(paid.lock(), paid.note().route().get(0));
    draft.allowance.credit(paid);
    draft.standing.onPaid(paid);
  }

  /**
   * Returns a collected lock to its payer, unless the channel is ending and so takes no new
   * payment.
   */
  private static void payBack(Draft draft, Lock lock) {
    if (draft.state().status() == ChannelStatus.OPEN
        && draft.outgoing().intents().byId().size() < SpendQueue.MAX_INTENTS) {
      draft.store(
          new ChannelEvent.IntentQueued(
              SpendQueue.nextId(draft),
              new Operation.Pay(lock.asset(), lock.amount()),
              new Origin.Refund()));
    }
  }
}
