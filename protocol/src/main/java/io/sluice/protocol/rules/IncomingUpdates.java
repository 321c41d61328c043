package io.sluice.protocol.rules;

import io.sluice.protocol.MissingCase;
import io.sluice.protocol.crypto.Signature;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.ledger.HalfBuilder;
import io.sluice.protocol.message.ChannelMessage.Accept;
import io.sluice.protocol.message.ChannelMessage.Reject;
import io.sluice.protocol.message.ChannelMessage.Update;
import io.sluice.protocol.message.Operation;
import io.sluice.protocol.state.ChannelEvent;
import io.sluice.protocol.state.Handling;
import io.sluice.protocol.state.Incoming;
import io.sluice.protocol.state.IncomingLock;
import io.sluice.protocol.state.Report;
import io.sluice.protocol.value.Bytes32;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** The payee's side of an update: recompute the half, then co-sign it or say what is wrong. */
final class IncomingUpdates {
  /**
   * With this many reports unrecorded, the payer's updates get no answer until the history catches
   * up.
   */
  static final int MAX_WAITING_REPORTS = 8192;

  private IncomingUpdates() {}

  static void onUpdate(Draft draft, Update update) {
    Incoming incoming = draft.incoming();
    if (update.version() <= incoming.highestAnswered()) {
      repeatAnswer(draft, update.version());
      return;
    }
    // No answer at all: the payer repeats the update, and by then we may be able to sign.
    if (!draft.maySign() || draft.state().reports().waiting().size() >= MAX_WAITING_REPORTS) {
      return;
    }
    if (update.baseVersion() != incoming.half().version()) {
      reject(
          draft,
          update,
          Reject.WHOLE_UPDATE,
          Reason.WRONG_BASE.because(
              "the newest co-signed version is " + incoming.half().version()));
      return;
    }
    HalfBuilder half = new HalfBuilder(incoming.half().half());
    for (int i = 0; i < update.operations().size(); i++) {
      Operation operation = update.operations().get(i);
      Optional<Failure> fault = faultOf(draft, update, half, operation);
      if (fault.isPresent()) {
        reject(draft, update, i, fault.get());
        return;
      }
      operation.applyTo(half);
    }
    Bytes32 digest = draft.state().params().digestOf(half.build(update.version()));
    if (draft.state().isSignedByCounterparty(digest, update.signature())) {
      accept(draft, update, draft.sign(digest));
    } else {
      reject(
          draft,
          update,
          Reject.WHOLE_UPDATE,
          Reason.BAD_SIGNATURE.because(
              "the signature is not on the half that the operations make"));
    }
  }

  private static void repeatAnswer(Draft draft, long version) {
    Incoming incoming = draft.incoming();
    Reject reject = incoming.reject();
    if (reject != null && reject.version() == version) {
      draft.send(reject);
    } else if (version > 0 && incoming.half().version() == version) {
      draft.send(new Accept(draft.state().id(), version, incoming.half().payeeSignature()));
    }
  }

  private static Optional<Failure> faultOf(
      Draft draft, Update update, HalfBuilder half, Operation operation) {
    if (operation instanceof Operation.Spend spend) {
      // A channel recovered from the chain may name a stranger's payout address, so a payment into
      // it may never reach us.
      if (draft.state().counterpartyKey() == null) {
        return Optional.of(
            Reason.CHANNEL_NOT_OPEN.because(
                "the channel was recovered from the chain, and can only be closed"));
      }
      return SpendCheck.faultOfTerms(draft, spend)
          .or(() -> SpendCheck.faultInHalf(draft, draft.state().counterparty(), half, spend))
          .or(
              () ->
                  spend instanceof Operation.Withdraw withdraw
                      ? Withdrawing.faultOfFee(draft, withdraw)
                      : Optional.empty())
          // A lock is taken and then failed, so that its payer hears which node refused it.
          .or(
              () ->
                  spend instanceof Operation.Pay
                      ? SpendCheck.faultOfBacking(draft, spend.asset())
                          .or(
                              () ->
                                  Restriction.faultOfTaking(draft, spend.asset())
                                      .filter(bar -> !ClosingFee.mayBe(draft, update, spend)))
                      : Optional.empty());
    }
    if (!(operation instanceof Operation.EndLock end)) {
      throw MissingCase.of(Operation.class, operation);
    }
    long lockId = end.lockId();
    Optional<IncomingLock> lock = draft.incoming().find(lockId);
    if (lock.isEmpty() || !half.hasLock(lockId)) {
      return Optional.of(Reason.UNKNOWN_LOCK.because("the base half has no open lock " + lockId));
    }
    // We may have paid the next hop, or may yet have to. Only our own word or the chain's ends
    // that.
    if (operation instanceof Operation.CancelLock
        && !(lock.get().handling() instanceof Handling.Failed)) {
      return Optional.of(Reason.LOCK_NOT_DEAD.because("lock " + lockId + " may still pay"));
    }
    return Optional.empty();
  }

  private static void accept(Draft draft, Update update, Signature ours) {
    List<Long> added = new ArrayList<>();
    for (int i = 0; i < update.operations().size(); i++) {
      Operation operation = update.operations().get(i);
      if (operation instanceof Operation.AddLock add) {
        added.add(add.lock().id());
      } else if (operation instanceof Operation.EndLock end) {
        IncomingLocks.onEnded(
            draft, draft.incoming().get(end.lockId()), end instanceof Operation.SettleLock);
      } else if (operation instanceof Operation.Pay pay) {
        draft.report(new Report.PaymentReceived(update.version(), i, pay.asset(), pay.amount()));
        draft.allowance.credit(pay);
        draft.scratch.lastPayment = pay;
        draft.scratch.lastPaymentAt = draft.now();
      }
    }
    draft.store(
        new ChannelEvent.UpdateAccepted(
            update.version(), update.operations(), update.signature(), ours));
    draft.send(new Accept(draft.state().id(), update.version(), ours));
    IncomingLocks.onAdded(draft, added);
  }

  /**
   * The Reject is stored: accepting that version later would leave the two sides on different
   * bases.
   */
  private static void reject(Draft draft, Update update, int operation, Failure failure) {
    Reject reject =
        new Reject(
            draft.state().id(),
            update.version(),
            operation,
            failure,
            mayPassLater(failure.reason()));
    draft.store(new ChannelEvent.UpdateRejected(reject));
    draft.send(reject);
  }

  /** The faults that can come from our being a few blocks, or one message, behind the payer. */
  private static boolean mayPassLater(Reason reason) {
    return switch (reason) {
      case INSUFFICIENT_FUNDS, EXPIRY_TOO_FAR, LOCK_NOT_DEAD, WRONG_BASE -> true;
      default -> false;
    };
  }
}
