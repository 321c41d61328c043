package io.sluice.persistence.journal;

import static io.sluice.persistence.journal.Fields.address;
import static io.sluice.persistence.journal.Fields.amount;
import static io.sluice.persistence.journal.Fields.bytes;
import static io.sluice.persistence.journal.Fields.channelId;
import static io.sluice.persistence.journal.Fields.each;
import static io.sluice.persistence.journal.Fields.secret;
import static io.sluice.persistence.journal.Fields.signature;

import com.google.protobuf.ByteString;
import io.sluice.persistence.journal.proto.Stored;
import io.sluice.protocol.chain.ChainEvent;
import io.sluice.protocol.message.Operation;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.state.Closing;
import io.sluice.protocol.state.Forwards;
import io.sluice.protocol.state.Incoming;
import io.sluice.protocol.state.IncomingLock;
import io.sluice.protocol.state.Intent;
import io.sluice.protocol.state.Intents;
import io.sluice.protocol.state.Lifecycle;
import io.sluice.protocol.state.Offer;
import io.sluice.protocol.state.OnChain;
import io.sluice.protocol.state.OnChain.Account;
import io.sluice.protocol.state.Opening;
import io.sluice.protocol.state.Outgoing;
import io.sluice.protocol.state.Report;
import io.sluice.protocol.state.Reports;
import io.sluice.protocol.value.Amount;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.pcollections.HashTreePMap;
import org.pcollections.HashTreePSet;
import org.pcollections.PMap;
import org.pcollections.PSortedMap;
import org.pcollections.TreePMap;

/** A channel's whole state. */
public final class SnapshotCodec {
  private SnapshotCodec() {}

  public static Stored.ChannelState write(ChannelState state) {
    Lifecycle lifecycle = state.lifecycle();
    Stored.ChannelState.Builder stored =
        Stored.ChannelState.newBuilder()
            .setOpening(
                LifecycleCodec.write(
                    new Opening(
                        state.params(),
                        state.self(),
                        state.counterpartyKey(),
                        lifecycle.restores())))
            .setOutgoing(write(state.outgoing()))
            .setIncoming(write(state.incoming()))
            .setForwards(write(state.forwards()))
            .setOnChain(write(state.onChain()))
            .setDisputing(lifecycle.disputing())
            .setFrozen(lifecycle.frozen())
            .addAllWithdrawals(each(state.withdrawals(), LifecycleCodec::write))
            .setLastReport(state.reports().lastNumber());
    Optional.ofNullable(lifecycle.closing())
        .ifPresent(closing -> stored.setClosing(LifecycleCodec.write(closing)));
    Optional.ofNullable(lifecycle.beforeReorg())
        .ifPresent(before -> stored.setBeforeReorg(write(before)));
    state
        .reports()
        .waiting()
        .forEach((number, report) -> stored.putReports(number, ReportCodec.write(report)));
    return stored.build();
  }

  private static Stored.Outgoing write(Outgoing outgoing) {
    Stored.Outgoing.Builder stored =
        Stored.Outgoing.newBuilder()
            .setBase(HalfCodec.write(outgoing.base()))
            .setHighestSigned(outgoing.highestSigned())
            .setExposedVersion(outgoing.exposedVersion())
            .setVersionFloor(outgoing.versionFloor())
            .setLastIntentId(outgoing.lastIntentId());
    Offer offer = outgoing.offer();
    if (offer != null) {
      stored
          .getOfferBuilder()
          .setVersion(offer.version())
          .addAllIntentIds(offer.intentIds())
          .addAllOperations(each(offer.operations(), HalfCodec::write))
          .setSignature(bytes(offer.signature()));
    }
    for (Intent intent : outgoing.intents().all()) {
      stored
          .addIntentsBuilder()
          .setId(intent.id())
          .setSpend(HalfCodec.write(intent.spend()))
          .setOrigin(LockStateCodec.write(intent.origin()))
          .setStage(Stored.Intent.Stage.valueOf(intent.stage().name()))
          .setEnding(LockStateCodec.write(intent.ending()))
          .setAnswered(intent.answered())
          .setSecretKnown(intent.secretKnown());
    }
    return stored.build();
  }

  private static Stored.Incoming write(Incoming incoming) {
    Stored.Incoming.Builder stored =
        Stored.Incoming.newBuilder().setHalf(HalfCodec.write(incoming.half()));
    Optional.ofNullable(incoming.reject())
        .ifPresent(reject -> stored.setReject(LockStateCodec.write(reject)));
    stored
        .addAllLocks(each(incoming.locks().values(), SnapshotCodec::write))
        .addAllCollected(each(incoming.collected().values(), SnapshotCodec::write))
        .setRevealDebt(incoming.revealDebt())
        .setStrikesUntil(incoming.strikesUntil());
    incoming.unpaid().forEach((asset, amount) -> stored.addUnpaid(Fields.write(asset, amount)));
    return stored.build();
  }

  private static Stored.IncomingLock write(IncomingLock lock) {
    return Stored.IncomingLock.newBuilder()
        .setLock(HalfCodec.write(lock.lock()))
        .setNote(HalfCodec.write(lock.note()))
        .setHandling(LockStateCodec.write(lock.handling()))
        .setOutgoing(
            Optional.ofNullable(lock.outgoing()).map(Fields::bytes).orElse(ByteString.EMPTY))
        .setRefundable(lock.refundable())
        .build();
  }

  private static Stored.Forwards write(Forwards forwards) {
    Stored.Forwards.Builder stored =
        Stored.Forwards.newBuilder()
            .addAllLive(each(forwards.live(), LockStateCodec::write))
            .addAllLapsed(each(forwards.lapsed(), LockStateCodec::write));
    forwards
        .marks()
        .forEach((incoming, mark) -> stored.addMarks(LockStateCodec.write(incoming, mark)));
    forwards
        .secrets()
        .forEach(
            (id, secret) ->
                stored
                    .addSecretsBuilder()
                    .setId(LockStateCodec.write(id))
                    .setSecret(bytes(secret)));
    return stored.build();
  }

  static Stored.OnChain write(OnChain onChain) {
    Stored.OnChain.Builder stored =
        Stored.OnChain.newBuilder()
            .setConcluded(onChain.concluded())
            .addAllPayouts(each(onChain.payouts().values(), LifecycleCodec::write));
    onChain
        .deposits()
        .forEach(
            (account, total) ->
                stored.addDeposits(LifecycleCodec.write(account.party(), account.asset(), total)));
    onChain
        .withdrawals()
        .forEach(
            (account, total) ->
                stored.addWithdrawals(
                    LifecycleCodec.write(account.party(), account.asset(), total)));
    Optional.ofNullable(onChain.dispute())
        .ifPresent(dispute -> stored.setDispute(LifecycleCodec.write(dispute)));
    return stored.build();
  }

  public static ChannelState read(Stored.ChannelState stored) {
    Opening opening = LifecycleCodec.read(stored.getOpening());
    Closing closing = stored.hasClosing() ? LifecycleCodec.read(stored.getClosing()) : null;
    Map<Long, Report> reports =
        index(
            stored.getReportsMap().entrySet(),
            Map.Entry::getKey,
            entry -> ReportCodec.read(entry.getValue()));
    return new ChannelState(
        opening.params(),
        opening.self(),
        opening.counterpartyKey(),
        read(stored.getOutgoing()),
        read(stored.getIncoming()),
        read(stored.getForwards()),
        read(stored.getOnChain()),
        new Lifecycle(
            closing,
            stored.getDisputing(),
            stored.getFrozen(),
            opening.restores(),
            stored.hasBeforeReorg() ? read(stored.getBeforeReorg()) : null),
        each(stored.getWithdrawalsList(), LifecycleCodec::read),
        new Reports(stored.getLastReport(), TreePMap.from(reports)));
  }

  private static Outgoing read(Stored.Outgoing stored) {
    Intents intents = Intents.NONE;
    for (Stored.Intent intent : stored.getIntentsList()) {
      intents =
          intents.plus(
              new Intent(
                  intent.getId(),
                  (Operation.Spend) HalfCodec.read(intent.getSpend()),
                  LockStateCodec.read(intent.getOrigin()),
                  Intent.Stage.valueOf(intent.getStage().name()),
                  LockStateCodec.read(intent.getEnding()),
                  intent.getAnswered(),
                  intent.getSecretKnown()));
    }
    return new Outgoing(
        HalfCodec.read(stored.getBase()),
        stored.hasOffer() ? read(stored.getOffer()) : null,
        stored.getHighestSigned(),
        stored.getExposedVersion(),
        stored.getVersionFloor(),
        stored.getLastIntentId(),
        intents);
  }

  private static Offer read(Stored.Offer stored) {
    return new Offer(
        stored.getVersion(),
        List.copyOf(stored.getIntentIdsList()),
        each(stored.getOperationsList(), HalfCodec::read),
        signature(stored.getSignature()));
  }

  private static Incoming read(Stored.Incoming stored) {
    return new Incoming(
        HalfCodec.read(stored.getHalf()),
        stored.hasReject() ? LockStateCodec.read(stored.getReject()) : null,
        locks(stored.getLocksList()),
        locks(stored.getCollectedList()),
        index(
            stored.getUnpaidList(),
            unpaid -> address(unpaid.getAsset()),
            unpaid -> amount(unpaid.getAmount())),
        stored.getRevealDebt(),
        stored.getStrikesUntil());
  }

  private static PSortedMap<Long, IncomingLock> locks(List<Stored.IncomingLock> stored) {
    return TreePMap.from(index(stored, lock -> lock.getLock().getId(), SnapshotCodec::read));
  }

  private static IncomingLock read(Stored.IncomingLock stored) {

    return new IncomingLock(
        HalfCodec.read(stored.getLock()),
        HalfCodec.read(stored.getNote()),
        LockStateCodec.read(stored.getHandling()),
        Fields.optional(stored.getOutgoing(), Fields::channelId),
        stored.getRefundable());
  }

  private static Forwards read(Stored.Forwards stored) {
    return new Forwards(
        index(stored.getMarksList(), mark -> channelId(mark.getIncoming()), LockStateCodec::read),
        HashTreePSet.from(each(stored.getLiveList(), LockStateCodec::read)),
        index(
            stored.getSecretsList(),
            known -> LockStateCodec.read(known.getId()),
            known -> secret(known.getSecret())),
        HashTreePSet.from(each(stored.getLapsedList(), LockStateCodec::read)));
  }

  static OnChain read(Stored.OnChain stored) {
    return new OnChain(
        totals(stored.getDepositsList()),
        totals(stored.getWithdrawalsList()),
        stored.hasDispute() ? (ChainEvent.Disputed) LifecycleCodec.read(stored.getDispute()) : null,
        stored.getConcluded(),
        index(
            stored.getPayoutsList(),
            payout -> address(payout.getPaidOut().getAsset()),
            payout -> (ChainEvent.PaidOut) LifecycleCodec.read(payout)));
  }

  private static PMap<Account, Amount> totals(List<Stored.AccountTotal> stored) {
    return index(
        stored,
        total -> new Account(address(total.getParty()), address(total.getAsset())),
        total -> amount(total.getTotal()));
  }

  private static <S, K, V> PMap<K, V> index(
      Collection<S> stored, Function<S, K> key, Function<S, V> value) {
    return HashTreePMap.from(stored.stream().collect(Collectors.toMap(key, value)));
  }
}
