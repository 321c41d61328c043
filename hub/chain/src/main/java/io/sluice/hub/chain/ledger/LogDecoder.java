package io.sluice.hub.chain.ledger;

import io.sluice.hub.chain.contract.Ledger;
import io.sluice.hub.chain.rpc.LogEntry;
import io.sluice.persistence.chain.CreditTable;
import io.sluice.protocol.chain.ChainEvent;
import io.sluice.protocol.ledger.ChannelParams;
import io.sluice.protocol.ledger.Half;
import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.ledger.Party;
import io.sluice.protocol.ledger.Total;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.BlockTimes;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.LedgerId;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.Secret;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.web3j.abi.EventEncoder;
import org.web3j.abi.datatypes.Event;
import org.web3j.protocol.core.methods.response.Log;

/** Decodes the ledger's logs. It throws on one that the ledger cannot have written. */
final class LogDecoder {
  static final Bytes32 REVEALED = topic(Ledger.REVEALED_EVENT);
  static final Bytes32 HALF_HELD = topic(Ledger.HALFHELD_EVENT);
  static final Bytes32 OPENED = topic(Ledger.OPENED_EVENT);
  private static final Bytes32 DEPOSITED = topic(Ledger.DEPOSITED_EVENT);
  private static final Bytes32 WITHDRAWN = topic(Ledger.WITHDRAWN_EVENT);
  private static final Bytes32 DISPUTED = topic(Ledger.DISPUTED_EVENT);
  private static final Bytes32 CONCLUDED = topic(Ledger.CONCLUDED_EVENT);
  private static final Bytes32 PAID_OUT = topic(Ledger.PAIDOUT_EVENT);
  private static final Bytes32 CREDITED = topic(Ledger.CREDITED_EVENT);
  private static final Bytes32 CLAIMED = topic(Ledger.CLAIMED_EVENT);

  private final LedgerId ledger;
  private final Map<Bytes32, Function<Log, LedgerLog.Content>> byTopic =
      Map.of(
          REVEALED,
          LogDecoder::revealed,
          HALF_HELD,
          LogDecoder::halfHeld,
          OPENED,
          this::opened,
          DEPOSITED,
          LogDecoder::deposited,
          WITHDRAWN,
          LogDecoder::withdrawn,
          DISPUTED,
          LogDecoder::disputed,
          CONCLUDED,
          LogDecoder::concluded,
          PAID_OUT,
          LogDecoder::paidOut,
          CREDITED,
          LogDecoder::credited,
          CLAIMED,
          LogDecoder::claimed);

  LogDecoder(LedgerId ledger) {
    this.ledger = ledger;
  }

  LedgerLog decode(LogEntry entry) {
    Log log = new Log();
    log.setTopics(entry.topics().stream().map(Bytes32::toString).toList());
    log.setData(entry.data().toString());
    log.setTransactionHash(entry.transaction().toString());
    return new LedgerLog(
        new BigInteger(1, entry.data().toBytes(), 0, Bytes32.LENGTH).longValueExact(),
        entry.blockNumber(),
        entry.blockHash(),
        byTopic.getOrDefault(entry.topics().get(0), other -> new LedgerLog.Other()).apply(log));
  }

  private static LedgerLog.Content revealed(Log log) {
    return new LedgerLog.Revealed(
        new Secret(Bytes32.of(Ledger.getRevealedEventFromLog(log).secret)));
  }

  private LedgerLog.Content opened(Log log) {
    Ledger.OpenedEventResponse event = Ledger.getOpenedEventFromLog(log);
    ChannelParams params =
        new ChannelParams(
            ledger,
            new Party(Address.parse(event.aliceSigner), Address.parse(event.alicePayout)),
            new Party(Address.parse(event.bobSigner), Address.parse(event.bobPayout)),
            Duration.ofSeconds(event.disputeTimeout.longValueExact()),
            Bytes32.of(event.salt));
    require(params.id().equals(channel(log)));
    return new LedgerLog.Opened(params);
  }

  private static LedgerLog.Content deposited(Log log) {
    Ledger.DepositedEventResponse event = Ledger.getDepositedEventFromLog(log);
    return new LedgerLog.Event(
        new ChainEvent.Deposited(
            channel(log),
            Address.parse(event.party),
            Address.parse(event.asset),
            new Amount(event.total)));
  }

  private static LedgerLog.Content withdrawn(Log log) {
    Ledger.WithdrawnEventResponse event = Ledger.getWithdrawnEventFromLog(log);
    return new LedgerLog.Event(
        new ChainEvent.Withdrawn(
            channel(log),
            Address.parse(event.party),
            Address.parse(event.asset),
            new Amount(event.total),
            Bytes32.parse(log.getTransactionHash())));
  }

  private static LedgerLog.Content disputed(Log log) {
    Ledger.DisputedEventResponse event = Ledger.getDisputedEventFromLog(log);
    return new LedgerLog.Disputed(
        channel(log),
        BlockTimes.ofSeconds(event.deadline.longValueExact()),
        new LedgerLog.HalfRef(
            Bytes32.of(event.aliceHalfHash), event.aliceHalfBlock.longValueExact()),
        new LedgerLog.HalfRef(Bytes32.of(event.bobHalfHash), event.bobHalfBlock.longValueExact()));
  }

  private static LedgerLog.Content concluded(Log log) {
    return new LedgerLog.Event(
        new ChainEvent.Concluded(channel(log), Bytes32.parse(log.getTransactionHash())));
  }

  private static LedgerLog.Content paidOut(Log log) {
    Ledger.PaidOutEventResponse event = Ledger.getPaidOutEventFromLog(log);
    return new LedgerLog.Event(
        new ChainEvent.PaidOut(
            channel(log),
            Address.parse(event.asset),
            new Amount(event.toAlice),
            new Amount(event.toBob),
            Bytes32.parse(log.getTransactionHash())));
  }

  private static LedgerLog.Content credited(Log log) {
    Ledger.CreditedEventResponse event = Ledger.getCreditedEventFromLog(log);
    return new LedgerLog.Credited(
        new CreditTable.Transfer(
            Bytes32.parse(log.getTransactionHash()),
            Address.parse(event.owner),
            Address.parse(event.asset),
            new Amount(event.amount)));
  }

  private static LedgerLog.Content claimed(Log log) {
    Ledger.ClaimedEventResponse event = Ledger.getClaimedEventFromLog(log);
    return new LedgerLog.Claimed(Address.parse(event.asset), event.amount);
  }

  private static LedgerLog.Content halfHeld(Log log) {
    Ledger.HalfHeldEventResponse event = Ledger.getHalfHeldEventFromLog(log);
    Bytes32 hash = Bytes32.of(event.hash);
    Optional<Half> half = half(event.half);
    require(half.stream().allMatch(held -> held.structHash(channel(log)).equals(hash)));
    return new LedgerLog.HalfHeld(channel(log), hash, half);
  }

  /** Strangers can put any half on chain between themselves. That must not stop the watcher. */
  private static Optional<Half> half(Ledger.Half half) {
    try {
      return Optional.of(
          new Half(
              Address.parse(half.payer),
              half.version.longValue(),
              half.lastLockId.longValue(),
              half.totals.stream().map(LogDecoder::total).toList(),
              locks(ByteBuffer.wrap(half.locks))));
    } catch (IllegalArgumentException outOfRange) {
      return Optional.empty();
    }
  }

  private static Total total(Ledger.Total total) {
    return new Total(
        Address.parse(total.asset), new Amount(total.paid), new Amount(total.withdrawn));
  }

  private static List<Lock> locks(ByteBuffer packed) {
    List<Lock> locks = new ArrayList<>();
    while (packed.hasRemaining()) {
      locks.add(
          new Lock(
              packed.getLong(),
              Address.readFrom(packed),
              Amount.readFrom(packed),
              new LockHash(Bytes32.readFrom(packed)),
              BlockTimes.ofSeconds(packed.getLong())));
    }
    return locks;
  }

  private static ChannelId channel(Log log) {
    return ChannelId.parse(log.getTopics().get(1));
  }

  private static void require(boolean matchesItsHash) {
    if (!matchesItsHash) {
      throw new IllegalArgumentException("a log's data does not match its hash");
    }
  }

  private static Bytes32 topic(Event event) {
    return Bytes32.parse(EventEncoder.encode(event));
  }
}
