package io.sluice.hub.chain.ledger;

import io.sluice.hub.chain.ledger.LedgerStructs.HalfStruct;
import io.sluice.hub.chain.ledger.LedgerStructs.TotalStruct;
import io.sluice.hub.chain.rpc.LogEntry;
import io.sluice.persistence.chain.CreditTable;
import io.sluice.protocol.books.LedgerMove;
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
import java.util.Optional;

/** Decodes the ledger's logs. It throws on one that the ledger cannot have written. */
final class LogDecoder {
  private final LedgerId ledger;

  LogDecoder(LedgerId ledger) {
    this.ledger = ledger;
  }

  LedgerLog decode(LogEntry log) {
    long number = new BigInteger(1, log.data().toBytes(), 0, Bytes32.LENGTH).longValueExact();
    LedgerEvent event = LedgerEvent.withTopic(log.topics().get(0)).orElse(null);
    if (event == null) {
      return new LedgerLog(number, log.blockNumber(), log.blockHash(), new LedgerLog.Other());
    }
    AbiValues data = event.decode(log.data());
    LedgerLog.Content content = content(event, log, data);
    return new LedgerLog(
        number, log.blockNumber(), log.blockHash(), content, move(number, content, log, data));
  }

  private static Optional<LedgerMove> move(
      long number, LedgerLog.Content content, LogEntry log, AbiValues data) {
    ChainEvent event = content instanceof LedgerLog.Event whole ? whole.event() : null;
    if (event instanceof ChainEvent.Deposited deposit) {
      return Optional.of(new LedgerMove.Deposit(number, deposit, log.transaction()));
    } else if (event instanceof ChainEvent.Withdrawn taken) {
      return Optional.of(new LedgerMove.Withdrawal(number, taken, data.address(4), data.amount(5)));
    } else if (event instanceof ChainEvent.PaidOut paid) {
      return Optional.of(new LedgerMove.Payout(number, paid));
    } else if (content instanceof LedgerLog.Credited) {
      return Optional.of(
          new LedgerMove.Credit(
              number, addressInTopic(log, 1), data.address(1), data.number(2), log.transaction()));
    } else if (content instanceof LedgerLog.Claimed) {
      return Optional.of(
          new LedgerMove.Claim(
              number,
              addressInTopic(log, 1),
              data.address(1),
              data.number(2),
              data.address(3),
              log.transaction()));
    }
    return Optional.empty();
  }

  /** {@link LedgerEvent} names the fields. Those that are indexed are in the topics instead. */
  private LedgerLog.Content content(LedgerEvent event, LogEntry log, AbiValues data) {
    return switch (event) {
      case OPENED -> opened(log, data);
      case DEPOSITED ->
          new LedgerLog.Event(
              new ChainEvent.Deposited(
                  channel(log), data.address(1), data.address(2), data.amount(3)));
      case WITHDRAWN ->
          new LedgerLog.Event(
              new ChainEvent.Withdrawn(
                  channel(log),
                  data.address(1),
                  data.address(2),
                  data.amount(3),
                  log.transaction()));
      case REVEALED -> new LedgerLog.Revealed(new Secret(data.word(1)));
      case HALF_HELD -> halfHeld(log, data);
      case DISPUTED ->
          new LedgerLog.Disputed(
              channel(log), BlockTimes.ofSeconds(data.exactLong(1)), data.word(2), data.word(4));
      case CONCLUDED ->
          new LedgerLog.Event(new ChainEvent.Concluded(channel(log), log.transaction()));
      case PAID_OUT ->
          new LedgerLog.Event(
              new ChainEvent.PaidOut(
                  channel(log),
                  data.address(1),
                  data.amount(2),
                  data.amount(3),
                  log.transaction()));
      case CREDITED ->
          new LedgerLog.Credited(
              new CreditTable.Transfer(
                  log.transaction(), addressInTopic(log, 1), data.address(1), data.amount(2)));
      case CLAIMED -> new LedgerLog.Claimed(data.address(1), data.number(2));
    };
  }

  private LedgerLog.Content opened(LogEntry log, AbiValues data) {
    ChannelParams params =
        new ChannelParams(
            ledger,
            new Party(addressInTopic(log, 2), data.address(1)),
            new Party(addressInTopic(log, 3), data.address(2)),
            Duration.ofSeconds(data.exactLong(3)),
            data.word(4));
    require(params.id().equals(channel(log)));
    return new LedgerLog.Opened(params);
  }

  private static LedgerLog.Content halfHeld(LogEntry log, AbiValues data) {
    Bytes32 hash = log.topics().get(2);
    Optional<Half> half = half(data.get(1, HalfStruct.class));
    require(half.stream().allMatch(held -> held.structHash(channel(log)).equals(hash)));
    return new LedgerLog.HalfHeld(channel(log), hash, half);
  }

  /** Strangers can put any half on chain between themselves. That must not stop the watcher. */
  private static Optional<Half> half(HalfStruct half) {
    try {
      return Optional.of(
          new Half(
              Address.parse(half.payer.getValue()),
              half.version.getValue().longValue(),
              half.lastLockId.getValue().longValue(),
              half.totals.stream().map(LogDecoder::total).toList(),
              locks(ByteBuffer.wrap(half.locks.getValue()))));
    } catch (IllegalArgumentException outOfRange) {
      return Optional.empty();
    }
  }

  private static Total total(TotalStruct total) {
    return new Total(
        Address.parse(total.asset.getValue()),
        new Amount(total.paid.getValue()),
        new Amount(total.withdrawn.getValue()));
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

  private static ChannelId channel(LogEntry log) {
    return new ChannelId(log.topics().get(1));
  }

  private static Address addressInTopic(LogEntry log, int topic) {
    return Address.readFrom(
        ByteBuffer.wrap(
            log.topics().get(topic).toBytes(), Bytes32.LENGTH - Address.LENGTH, Address.LENGTH));
  }

  private static void require(boolean matchesItsHash) {
    if (!matchesItsHash) {
      throw new IllegalArgumentException("a log's data does not match its hash");
    }
  }
}
