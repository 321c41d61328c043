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
import io.sluice.protocol.state.ChannelEvent;
import io.sluice.protocol.state.Commit;
import io.sluice.protocol.state.JournalEntry;
import io.sluice.protocol.state.Opening;
import io.sluice.protocol.value.PaymentId;
import java.util.List;
import java.util.Optional;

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

  private static Stored.Event writeEvent(ChannelEvent event) {
    Stored.Event.Builder stored = Stored.Event.newBuilder();
    if (event instanceof ChannelEvent.IntentQueued queued) {
      stored.setIntentQueued(
          Stored.Intent.newBuilder()
              .setId(queued.id())
              .setSpend(HalfCodec.write(queued.spend()))
              .setOrigin(LockStateCodec.write(queued.origin())));
    } else if (event instanceof ChannelEvent.EndingChosen chosen) {
      stored.setEndingChosen(
          Stored.EndingChosen.newBuilder()
              .setIntentId(chosen.intentId())
              .setEnding(LockStateCodec.write(chosen.ending())));
    } else if (event instanceof ChannelEvent.OriginAnswered answered) {
      stored.setOriginAnswered(
          Stored.OriginAnswered.newBuilder()
              .setIntentId(answered.intentId())
              .setSecret(bytes(answered.secret())));
    } else if (event instanceof ChannelEvent.HandlingChosen chosen) {
      stored.setHandlingChosen(
          Stored.HandlingChosen.newBuilder()
              .setLockId(chosen.lockId())
              .setHandling(LockStateCodec.write(chosen.handling())));
    } else if (event instanceof ChannelEvent.MarkRaised raised) {
      stored.setMarkRaised(LockStateCodec.write(raised.incoming(), raised.mark()));
    } else if (event instanceof ChannelEvent.SecretHandedOver handed) {
      stored.setSecretHandedOver(LockStateCodec.write(handed.id()));
    } else if (event instanceof ChannelEvent.ForwardCollected collected) {
      stored.setForwardCollected(collected.lockId());
    } else if (event instanceof ChannelEvent.ForwardFinished finished) {
      stored.setForwardFinished(finished.lockId());
    } else if (event instanceof ChannelEvent.StrikesChanged strikes) {
      stored.setStrikesChanged(strikes.until());
    } else if (event instanceof ChannelEvent.Reported reported) {
      stored.setReported(ReportCodec.write(reported.report()));
    } else if (event instanceof ChannelEvent.ReportsRecorded recorded) {
      stored.getReportsRecordedBuilder().setFirst(recorded.first()).setLast(recorded.last());
    } else if (event instanceof ChannelEvent.UpdateSigned signed) {
      stored
          .getUpdateSignedBuilder()
          .setVersion(signed.version())
          .addAllIntentIds(signed.intentIds())
          .setSignature(bytes(signed.signature()));
    } else if (event instanceof ChannelEvent.OfferAccepted accepted) {
      stored.setOfferAccepted(bytes(accepted.payeeSignature()));
    } else if (event instanceof ChannelEvent.UpdateAccepted accepted) {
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

  private static void writeRareEvent(ChannelEvent event, Stored.Event.Builder stored) {
    if (event instanceof ChannelEvent.OfferAbandoned) {
      stored.setOfferAbandoned(NOTHING);
    } else if (event instanceof ChannelEvent.IntentDropped dropped) {
      stored.setIntentDropped(dropped.intentId());
    } else if (event instanceof ChannelEvent.UpdateRejected rejected) {
      stored.setUpdateRejected(LockStateCodec.write(rejected.reject()));
    } else if (event instanceof ChannelEvent.LockDropped dropped) {
      stored.setLockDropped(dropped.lockId());
    } else if (event instanceof ChannelEvent.ClaimLost lost) {
      stored.setClaimLost(Fields.write(lost.asset(), lost.amount()));
    } else if (event instanceof ChannelEvent.SecretSeen seen) {
      stored.setSecretSeen(seen.intentId());
    } else if (event instanceof ChannelEvent.ForwardLapsed lapsed) {
      stored.setForwardLapsed(LockStateCodec.write(lapsed.id()));
    } else if (event instanceof ChannelEvent.RefundDue due) {
      stored.setRefundDue(due.lockId());
    } else if (event instanceof ChannelEvent.RevealDebtChanged debt) {
      stored.setRevealDebtChanged(debt.gas());
    } else if (event instanceof ChannelEvent.MarkExpired expired) {
      stored.setMarkExpired(bytes(expired.incoming()));
    } else if (event instanceof ChannelEvent.Observed observed) {
      stored.setObserved(LifecycleCodec.write(observed.event()));
    } else if (event instanceof ChannelEvent.Reorged reorged) {
      Stored.Reorged.Builder out = stored.getReorgedBuilder();
      out.setOnChain(SnapshotCodec.write(reorged.onChain()));
      Optional.ofNullable(reorged.before()).map(SnapshotCodec::write).ifPresent(out::setBefore);
    } else if (event instanceof ChannelEvent.WithdrawalOrdered ordered) {
      stored.setWithdrawalOrdered(LifecycleCodec.write(ordered.order()));
    } else if (event instanceof ChannelEvent.WithdrawalEnded ended) {
      stored.setWithdrawalEnded(ended.payment().value());
    } else if (event instanceof ChannelEvent.CloseAdvanced advanced) {
      stored.setCloseAdvanced(LifecycleCodec.write(advanced.closing()));
    } else if (event instanceof ChannelEvent.DisputeChosen) {
      stored.setDisputeChosen(NOTHING);
    } else if (event instanceof ChannelEvent.Frozen frozen) {
      stored.setFrozen(frozen.restores());
    } else if (event instanceof ChannelEvent.HalfAdopted adopted) {
      stored.setHalfAdopted(HalfCodec.write(adopted.half()));
    } else if (event instanceof ChannelEvent.Resumed resumed) {
      stored.setResumed(resumed.floor());
    } else {
      throw MissingCase.of(ChannelEvent.class, event);
    }
  }

  private static ChannelEvent readEvent(Stored.Event stored) {
    return switch (stored.getKindCase()) {
      case INTENT_QUEUED -> queued(stored.getIntentQueued());
      case UPDATE_SIGNED -> signed(stored.getUpdateSigned());
      case OFFER_ACCEPTED -> new ChannelEvent.OfferAccepted(signature(stored.getOfferAccepted()));
      case OFFER_ABANDONED -> new ChannelEvent.OfferAbandoned();
      case ENDING_CHOSEN ->
          new ChannelEvent.EndingChosen(
              stored.getEndingChosen().getIntentId(),
              LockStateCodec.read(stored.getEndingChosen().getEnding()));
      case ORIGIN_ANSWERED ->
          new ChannelEvent.OriginAnswered(
              stored.getOriginAnswered().getIntentId(),
              optional(stored.getOriginAnswered().getSecret(), Fields::secret));
      case INTENT_DROPPED -> new ChannelEvent.IntentDropped(stored.getIntentDropped());
      case UPDATE_ACCEPTED -> accepted(stored.getUpdateAccepted());
      case UPDATE_REJECTED ->
          new ChannelEvent.UpdateRejected(LockStateCodec.read(stored.getUpdateRejected()));
      case HANDLING_CHOSEN ->
          new ChannelEvent.HandlingChosen(
              stored.getHandlingChosen().getLockId(),
              LockStateCodec.read(stored.getHandlingChosen().getHandling()));
      case LOCK_DROPPED -> new ChannelEvent.LockDropped(stored.getLockDropped());
      case MARK_RAISED ->
          new ChannelEvent.MarkRaised(
              channelId(stored.getMarkRaised().getIncoming()),
              LockStateCodec.read(stored.getMarkRaised()));
      case SECRET_HANDED_OVER ->
          new ChannelEvent.SecretHandedOver(LockStateCodec.read(stored.getSecretHandedOver()));
      case REPORTED -> new ChannelEvent.Reported(ReportCodec.read(stored.getReported()));
      case REPORTS_RECORDED ->
          new ChannelEvent.ReportsRecorded(
              stored.getReportsRecorded().getFirst(), stored.getReportsRecorded().getLast());
      case MARK_EXPIRED -> new ChannelEvent.MarkExpired(channelId(stored.getMarkExpired()));
      case CLAIM_LOST ->
          new ChannelEvent.ClaimLost(
              address(stored.getClaimLost().getAsset()), amount(stored.getClaimLost().getAmount()));
      case OBSERVED -> new ChannelEvent.Observed(LifecycleCodec.read(stored.getObserved()));
      case REORGED ->
          new ChannelEvent.Reorged(
              SnapshotCodec.read(stored.getReorged().getOnChain()),
              stored.getReorged().hasBefore()
                  ? SnapshotCodec.read(stored.getReorged().getBefore())
                  : null);
      case WITHDRAWAL_ORDERED ->
          new ChannelEvent.WithdrawalOrdered(LifecycleCodec.read(stored.getWithdrawalOrdered()));
      case WITHDRAWAL_ENDED ->
          new ChannelEvent.WithdrawalEnded(new PaymentId(stored.getWithdrawalEnded()));
      case CLOSE_ADVANCED ->
          new ChannelEvent.CloseAdvanced(LifecycleCodec.read(stored.getCloseAdvanced()));
      case DISPUTE_CHOSEN -> new ChannelEvent.DisputeChosen();
      case FROZEN -> new ChannelEvent.Frozen(stored.getFrozen());
      case HALF_ADOPTED -> new ChannelEvent.HalfAdopted(HalfCodec.read(stored.getHalfAdopted()));
      case RESUMED -> new ChannelEvent.Resumed(stored.getResumed());
      case SECRET_SEEN -> new ChannelEvent.SecretSeen(stored.getSecretSeen());
      case FORWARD_LAPSED ->
          new ChannelEvent.ForwardLapsed(LockStateCodec.read(stored.getForwardLapsed()));
      case REFUND_DUE -> new ChannelEvent.RefundDue(stored.getRefundDue());
      case FORWARD_COLLECTED -> new ChannelEvent.ForwardCollected(stored.getForwardCollected());
      case FORWARD_FINISHED -> new ChannelEvent.ForwardFinished(stored.getForwardFinished());
      case STRIKES_CHANGED -> new ChannelEvent.StrikesChanged(stored.getStrikesChanged());
      case REVEAL_DEBT_CHANGED -> new ChannelEvent.RevealDebtChanged(stored.getRevealDebtChanged());
      case KIND_NOT_SET -> throw unknown("event");
    };
  }

  private static ChannelEvent queued(Stored.Intent stored) {
    return new ChannelEvent.IntentQueued(
        stored.getId(),
        (Operation.Spend) HalfCodec.read(stored.getSpend()),
        LockStateCodec.read(stored.getOrigin()));
  }

  private static ChannelEvent signed(Stored.Offer stored) {
    return new ChannelEvent.UpdateSigned(
        stored.getVersion(),
        List.copyOf(stored.getIntentIdsList()),
        signature(stored.getSignature()));
  }

  private static ChannelEvent accepted(Stored.UpdateAccepted stored) {
    return new ChannelEvent.UpdateAccepted(
        stored.getVersion(),
        each(stored.getOperationsList(), HalfCodec::read),
        signature(stored.getPayerSignature()),
        signature(stored.getPayeeSignature()));
  }
}
