package io.sluice.persistence.journal;

import static io.sluice.persistence.journal.Fields.NOTHING;
import static io.sluice.persistence.journal.Fields.address;
import static io.sluice.persistence.journal.Fields.amount;
import static io.sluice.persistence.journal.Fields.bytes;
import static io.sluice.persistence.journal.Fields.channelId;
import static io.sluice.persistence.journal.Fields.each;
import static io.sluice.persistence.journal.Fields.optional;
import static io.sluice.persistence.journal.Fields.signature;
import static io.sluice.persistence.journal.Fields.unknown;

import io.sluice.persistence.journal.proto.Stored;
import io.sluice.protocol.MissingCase;
import io.sluice.protocol.message.Operation;
import io.sluice.protocol.state.Commit;
import io.sluice.protocol.state.Event;
import io.sluice.protocol.state.JournalEntry;
import io.sluice.protocol.state.Opening;
import io.sluice.protocol.value.PaymentId;
import java.util.List;

/** Journal entries, and the events in them. */
final class EventCodec {
  private EventCodec() {}

  static Stored.JournalEntry write(JournalEntry entry) {
    Stored.JournalEntry.Builder stored = Stored.JournalEntry.newBuilder();
    if (entry instanceof Commit commit) {
      stored.getCommitBuilder().addAllEvents(each(commit.events(), EventCodec::writeEvent));
    } else if (entry instanceof Opening opening) {
      stored.setOpening(LifecycleCodec.write(opening));
    } else {
      throw MissingCase.of(JournalEntry.class, entry);
    }
    return stored.build();
  }

  static JournalEntry read(Stored.JournalEntry stored) {
    return switch (stored.getKindCase()) {
      case OPENING -> LifecycleCodec.read(stored.getOpening());
      case COMMIT -> new Commit(each(stored.getCommit().getEventsList(), EventCodec::readEvent));
      case COMPRESSED, KIND_NOT_SET -> throw unknown("entry");
    };
  }

  private static Stored.Event writeEvent(Event event) {
    Stored.Event.Builder stored = Stored.Event.newBuilder();
    if (event instanceof Event.IntentQueued queued) {
      stored.setIntentQueued(
          Stored.Intent.newBuilder()
              .setId(queued.id())
              .setSpend(HalfCodec.write(queued.spend()))
              .setOrigin(LockFateCodec.write(queued.origin())));
    } else if (event instanceof Event.EndingChosen chosen) {
      stored.setEndingChosen(
          Stored.EndingChosen.newBuilder()
              .setIntentId(chosen.intentId())
              .setEnding(LockFateCodec.write(chosen.ending())));
    } else if (event instanceof Event.OriginAnswered answered) {
      stored.setOriginAnswered(
          Stored.OriginAnswered.newBuilder()
              .setIntentId(answered.intentId())
              .setSecret(bytes(answered.secret())));
    } else if (event instanceof Event.HandlingChosen chosen) {
      stored.setHandlingChosen(
          Stored.HandlingChosen.newBuilder()
              .setLockId(chosen.lockId())
              .setHandling(LockFateCodec.write(chosen.handling())));
    } else if (event instanceof Event.MarkRaised raised) {
      stored.setMarkRaised(LockFateCodec.write(raised.incoming(), raised.mark()));
    } else if (event instanceof Event.SecretHandedOver handed) {
      stored.setSecretHandedOver(LockFateCodec.write(handed.id()));
    } else if (event instanceof Event.ForwardCollected collected) {
      stored.setForwardCollected(collected.lockId());
    } else if (event instanceof Event.ForwardFinished finished) {
      stored.setForwardFinished(finished.lockId());
    } else if (event instanceof Event.Reported reported) {
      stored.setReported(ReportCodec.write(reported.report()));
    } else if (event instanceof Event.ReportsRecorded recorded) {
      stored.getReportsRecordedBuilder().setFirst(recorded.first()).setLast(recorded.last());
    } else if (event instanceof Event.UpdateSigned signed) {
      stored
          .getUpdateSignedBuilder()
          .setVersion(signed.version())
          .addAllIntentIds(signed.intentIds())
          .setSignature(bytes(signed.signature()));
    } else if (event instanceof Event.OfferAccepted accepted) {
      stored.setOfferAccepted(bytes(accepted.payeeSignature()));
    } else if (event instanceof Event.UpdateAccepted accepted) {
      stored
          .getUpdateAcceptedBuilder()
          .setVersion(accepted.version())
          .addAllOperations(each(accepted.operations(), HalfCodec::write))
          .setPayerSignature(bytes(accepted.payerSignature()))
          .setPayeeSignature(bytes(accepted.payeeSignature()));
    } else {
      writeRareEvent(event, stored);
    }
    return stored.build();
  }

  private static void writeRareEvent(Event event, Stored.Event.Builder stored) {
    if (event instanceof Event.OfferAbandoned) {
      stored.setOfferAbandoned(NOTHING);
    } else if (event instanceof Event.IntentDropped dropped) {
      stored.setIntentDropped(dropped.intentId());
    } else if (event instanceof Event.UpdateRejected rejected) {
      stored.setUpdateRejected(LockFateCodec.write(rejected.reject()));
    } else if (event instanceof Event.LockDropped dropped) {
      stored.setLockDropped(dropped.lockId());
    } else if (event instanceof Event.ClaimLost lost) {
      stored.setClaimLost(Fields.write(lost.asset(), lost.amount()));
    } else if (event instanceof Event.SecretSeen seen) {
      stored.setSecretSeen(seen.intentId());
    } else if (event instanceof Event.ForwardLapsed lapsed) {
      stored.setForwardLapsed(LockFateCodec.write(lapsed.id()));
    } else if (event instanceof Event.RefundDue due) {
      stored.setRefundDue(due.lockId());
    } else if (event instanceof Event.RevealDebtChanged debt) {
      stored.setRevealDebtChanged(debt.gas());
    } else if (event instanceof Event.MarkExpired expired) {
      stored.setMarkExpired(bytes(expired.incoming()));
    } else if (event instanceof Event.Observed observed) {
      stored.setObserved(LifecycleCodec.write(observed.event()));
    } else if (event instanceof Event.WithdrawalOrdered ordered) {
      stored.setWithdrawalOrdered(LifecycleCodec.write(ordered.order()));
    } else if (event instanceof Event.WithdrawalEnded ended) {
      stored.setWithdrawalEnded(ended.payment().value());
    } else if (event instanceof Event.CloseAdvanced advanced) {
      stored.setCloseAdvanced(LifecycleCodec.write(advanced.closing()));
    } else if (event instanceof Event.DisputeChosen) {
      stored.setDisputeChosen(NOTHING);
    } else if (event instanceof Event.Frozen frozen) {
      stored.setFrozen(frozen.restores());
    } else if (event instanceof Event.HalfAdopted adopted) {
      stored.setHalfAdopted(HalfCodec.write(adopted.half()));
    } else if (event instanceof Event.Resumed resumed) {
      stored.setResumed(resumed.floor());
    } else {
      throw MissingCase.of(Event.class, event);
    }
  }

  private static Event readEvent(Stored.Event stored) {
    return switch (stored.getKindCase()) {
      case INTENT_QUEUED -> queued(stored.getIntentQueued());
      case UPDATE_SIGNED -> signed(stored.getUpdateSigned());
      case OFFER_ACCEPTED -> new Event.OfferAccepted(signature(stored.getOfferAccepted()));
      case OFFER_ABANDONED -> new Event.OfferAbandoned();
      case ENDING_CHOSEN ->
          new Event.EndingChosen(
              stored.getEndingChosen().getIntentId(),
              LockFateCodec.read(stored.getEndingChosen().getEnding()));
      case ORIGIN_ANSWERED ->
          new Event.OriginAnswered(
              stored.getOriginAnswered().getIntentId(),
              optional(stored.getOriginAnswered().getSecret(), Fields::secret));
      case INTENT_DROPPED -> new Event.IntentDropped(stored.getIntentDropped());
      case UPDATE_ACCEPTED -> accepted(stored.getUpdateAccepted());
      case UPDATE_REJECTED ->
          new Event.UpdateRejected(LockFateCodec.read(stored.getUpdateRejected()));
      case HANDLING_CHOSEN ->
          new Event.HandlingChosen(
              stored.getHandlingChosen().getLockId(),
              LockFateCodec.read(stored.getHandlingChosen().getHandling()));
      case LOCK_DROPPED -> new Event.LockDropped(stored.getLockDropped());
      case MARK_RAISED ->
          new Event.MarkRaised(
              channelId(stored.getMarkRaised().getIncoming()),
              LockFateCodec.read(stored.getMarkRaised()));
      case SECRET_HANDED_OVER ->
          new Event.SecretHandedOver(LockFateCodec.read(stored.getSecretHandedOver()));
      case REPORTED -> new Event.Reported(ReportCodec.read(stored.getReported()));
      case REPORTS_RECORDED ->
          new Event.ReportsRecorded(
              stored.getReportsRecorded().getFirst(), stored.getReportsRecorded().getLast());
      case MARK_EXPIRED -> new Event.MarkExpired(channelId(stored.getMarkExpired()));
      case CLAIM_LOST ->
          new Event.ClaimLost(
              address(stored.getClaimLost().getAsset()), amount(stored.getClaimLost().getAmount()));
      case OBSERVED -> new Event.Observed(LifecycleCodec.read(stored.getObserved()));
      case WITHDRAWAL_ORDERED ->
          new Event.WithdrawalOrdered(LifecycleCodec.read(stored.getWithdrawalOrdered()));
      case WITHDRAWAL_ENDED ->
          new Event.WithdrawalEnded(new PaymentId(stored.getWithdrawalEnded()));
      case CLOSE_ADVANCED ->
          new Event.CloseAdvanced(LifecycleCodec.read(stored.getCloseAdvanced()));
      case DISPUTE_CHOSEN -> new Event.DisputeChosen();
      case FROZEN -> new Event.Frozen(stored.getFrozen());
      case HALF_ADOPTED -> new Event.HalfAdopted(HalfCodec.read(stored.getHalfAdopted()));
      case RESUMED -> new Event.Resumed(stored.getResumed());
      case SECRET_SEEN -> new Event.SecretSeen(stored.getSecretSeen());
      case FORWARD_LAPSED -> new Event.ForwardLapsed(LockFateCodec.read(stored.getForwardLapsed()));
      case REFUND_DUE -> new Event.RefundDue(stored.getRefundDue());
      case FORWARD_COLLECTED -> new Event.ForwardCollected(stored.getForwardCollected());
      case FORWARD_FINISHED -> new Event.ForwardFinished(stored.getForwardFinished());
      case REVEAL_DEBT_CHANGED -> new Event.RevealDebtChanged(stored.getRevealDebtChanged());
      case KIND_NOT_SET -> throw unknown("event");
    };
  }

  private static Event queued(Stored.Intent stored) {
    return new Event.IntentQueued(
        stored.getId(),
        (Operation.Spend) HalfCodec.read(stored.getSpend()),
        LockFateCodec.read(stored.getOrigin()));
  }

  private static Event signed(Stored.Offer stored) {
    return new Event.UpdateSigned(
        stored.getVersion(),
        List.copyOf(stored.getIntentIdsList()),
        signature(stored.getSignature()));
  }

  private static Event accepted(Stored.UpdateAccepted stored) {
    return new Event.UpdateAccepted(
        stored.getVersion(),
        each(stored.getOperationsList(), HalfCodec::read),
        signature(stored.getPayerSignature()),
        signature(stored.getPayeeSignature()));
  }
}
