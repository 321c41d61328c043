package io.sluice.protocol.rules;

import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.message.Operation;
import io.sluice.protocol.message.Outcome;
import io.sluice.protocol.relay.ForwardId;
import io.sluice.protocol.relay.RelayMessage;
import io.sluice.protocol.relay.RelayMessage.Forward;
import io.sluice.protocol.route.Hop;
import io.sluice.protocol.state.ChannelEvent;
import io.sluice.protocol.state.Ending;
import io.sluice.protocol.state.Forwards;
import io.sluice.protocol.state.Forwards.Mark;
import io.sluice.protocol.state.Intent;
import io.sluice.protocol.state.Origin;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Secret;
import java.util.Optional;

/** The outgoing channel's part in starting a forward. */
final class RelayOutgoing {
  private static final Failure ALREADY_ENDED =
      Reason.FORWARD_FAILED.because("the next hop did not take the payment");

  private RelayOutgoing() {}

  static void onForward(Draft draft, Forward forward, boolean mayAwaitFunds) {
    Forwards forwards = draft.state().forwards();
    ForwardId id = forward.id();
    if (forwards.knows(id)) {
      Secret secret = forwards.secrets().get(id);
      if (secret != null) {
        PayingOut.tellSecret(draft, id, secret, draft.answeredForward(id));
      }
      return;
    }
    // With history lost we may have taken it already, so we can neither take nor refuse it.
    if (draft.isFrozen() || draft.outgoing().intents().lostHashes().contains(forward.hash())) {
      return;
    }
    Mark mark = forwards.mark(id.incoming());
    // Passing over a forward that was lost on its way would put it under the mark, and fail it.
    if (forward.previousLockId() > mark.lockId()
        && !forwards.knows(new ForwardId(id.incoming(), forward.previousLockId()))) {
      return;
    }
    ForwardAdmission admission = new ForwardAdmission(draft, forward);
    if (id.lockId() > mark.lockId() && admission.awaitsPlace()) {
      return;
    }
    Optional<Amount> missing =
        mayAwaitFunds && id.lockId() > mark.lockId() ? admission.awaitedFunds() : Optional.empty();
    // Neither taken nor refused, it is repeated until the funds are there or its time is up.
    if (missing.isPresent()) {
      draft.run(new Effect.Fund(forward, missing.get()));
      return;
    }
    // The mark is what stops a late copy of a refused or finished forward from being paid.
    Mark raised = mark.covering(id.lockId(), forward.hop().expiry());
    if (!raised.equals(mark)) {
      draft.store(new ChannelEvent.MarkRaised(id.incoming(), raised));
    }
    Optional<Failure> refusal =
        id.lockId() <= mark.lockId() ? Optional.of(ALREADY_ENDED) : take(draft, forward, admission);
    refusal.ifPresent(failure -> fail(draft, id, failure, /* refused= */ true));
  }

  /** Once every forward under a mark has expired, expiry itself refuses their repeats. */
  static void dropExpiredMarks(Draft draft) {
    draft
        .state()
        .forwards()
        .marks()
        .forEach(
            (incoming, mark) -> {
              if (draft.chain().confirmedTime().isAfter(mark.until())) {
                draft.store(new ChannelEvent.MarkExpired(incoming));
              }
            });
  }

  static void answer(Draft draft, ForwardId id, Outcome outcome) {
    draft.relay(
        id.incoming(), new RelayMessage.ForwardEnded(id, draft.state().id(), outcome, false));
  }

  /**
   * The refusal is the hub's own if the next node neither holds the lock nor has turned it down.
   */
  static void fail(Draft draft, ForwardId id, Intent intent, Failure failure) {
    fail(
        draft,
        id,
        failure,
        intent.stage() == Intent.Stage.QUEUED && intent.ending() instanceof Ending.Open);
  }

  private static void fail(Draft draft, ForwardId id, Failure failure, boolean refused) {
    draft.relay(
        id.incoming(),
        new RelayMessage.ForwardEnded(
            id, draft.state().id(), new Outcome.Failed(failure), refused));
  }

  private static Optional<Failure> take(Draft draft, Forward forward, ForwardAdmission admission) {
    Hop hop = forward.hop();
    Operation.AddLock add =
        new Operation.AddLock(
            new Lock(
                SpendQueue.nextId(draft),
                hop.asset().token(),
                hop.amount(),
                forward.hash(),
                hop.expiry()),
            forward.note());
    Optional<Failure> fault =
        SpendQueue.faultOf(draft, add, admission.waitsForPayee())
            .or(admission::faultOfTerms)
            .or(admission::faultOfRoom);
    if (fault.isEmpty()) {
      draft.store(
          new ChannelEvent.IntentQueued(
              add.lock().id(),
              add,
              new Origin.Forwarded(forward.id(), forward.incomingExpiry(), forward.proven())));
    }
    return fault.map(RelayOutgoing::forPayer);
  }

  /** The failure as the payer may see it: without the balance of somebody else's channel. */
  private static Failure forPayer(Failure failure) {
    return failure.reason() == Reason.INSUFFICIENT_FUNDS
        ? Reason.NO_CAPACITY.because("the hub has too little in its channel with the next node")
        : failure;
  }
}
