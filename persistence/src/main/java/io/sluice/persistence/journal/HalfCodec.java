package io.sluice.persistence.journal;

import static io.sluice.persistence.journal.Fields.address;
import static io.sluice.persistence.journal.Fields.amount;
import static io.sluice.persistence.journal.Fields.bytes;
import static io.sluice.persistence.journal.Fields.each;
import static io.sluice.persistence.journal.Fields.signature;
import static io.sluice.persistence.journal.Fields.unknown;
import static io.sluice.persistence.journal.Fields.word;
import static io.sluice.persistence.journal.Fields.wrap;

import io.sluice.persistence.journal.proto.Stored;
import io.sluice.protocol.MissingCase;
import io.sluice.protocol.ledger.Half;
import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.ledger.SignedHalf;
import io.sluice.protocol.ledger.Total;
import io.sluice.protocol.message.Operation;
import io.sluice.protocol.route.Hop;
import io.sluice.protocol.route.LockNote;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.Bytes;
import io.sluice.protocol.value.LedgerId;
import io.sluice.protocol.value.LockHash;
import java.time.Instant;
import java.util.Optional;

/** Halves, and the locks and operations that make them. */
public final class HalfCodec {
  private HalfCodec() {}

  public static Stored.SignedHalf write(SignedHalf signed) {
    return Stored.SignedHalf.newBuilder()
        .setHalf(write(signed.half()))
        .setPayerSignature(bytes(signed.payerSignature()))
        .setPayeeSignature(bytes(signed.payeeSignature()))
        .build();
  }

  public static Stored.Half write(Half half) {
    Stored.Half.Builder stored =
        Stored.Half.newBuilder()
            .setPayer(bytes(half.payer()))
            .setVersion(half.version())
            .setLastLockId(half.lastLockId());
    for (Total total : half.totals()) {
      stored
          .addTotalsBuilder()
          .setAsset(bytes(total.asset()))
          .setPaid(bytes(total.paid()))
          .setWithdrawn(bytes(total.withdrawn()));
    }
    return stored.addAllLocks(each(half.locks(), HalfCodec::write)).build();
  }

  public static Stored.Lock write(Lock lock) {
    return Stored.Lock.newBuilder()
        .setId(lock.id())
        .setAsset(bytes(lock.asset()))
        .setAmount(bytes(lock.amount()))
        .setHash(bytes(lock.hash().value()))
        .setExpiry(lock.expiry().getEpochSecond())
        .build();
  }

  public static Stored.LockNote write(LockNote note) {
    Stored.LockNote.Builder stored =
        Stored.LockNote.newBuilder()
            .setPurpose(Stored.LockNote.Purpose.valueOf(note.purpose().name()))
            .setPayeeData(wrap(note.payeeData().toBytes()))
            .setMeta(note.meta());
    return stored.addAllRoute(each(note.route(), HalfCodec::write)).build();
  }

  public static Stored.LockNote.Hop write(Hop hop) {
    return Stored.LockNote.Hop.newBuilder()
        .setNode(bytes(hop.node()))
        .setChainId(hop.asset().ledger().chainId())
        .setContract(bytes(hop.asset().ledger().contract()))
        .setToken(bytes(hop.asset().token()))
        .setAmount(bytes(hop.amount()))
        .setExpiry(hop.expiry().getEpochSecond())
        .build();
  }

  public static Stored.Operation write(Operation operation) {
    Stored.Operation.Builder stored = Stored.Operation.newBuilder();
    if (operation instanceof Operation.AddLock add) {
      stored.setAddLock(
          Stored.Operation.AddLock.newBuilder()
              .setLock(write(add.lock()))
              .setNote(write(add.note())));
    } else if (operation instanceof Operation.SettleLock settle) {
      stored.setSettleLock(settle.lockId());
    } else if (operation instanceof Operation.CancelLock cancel) {
      stored.setCancelLock(cancel.lockId());
    } else if (operation instanceof Operation.Pay pay) {
      stored.setPay(Fields.write(pay.asset(), pay.amount()));
    } else if (operation instanceof Operation.Withdraw withdraw) {
      stored.getWithdrawBuilder().setAmount(Fields.write(withdraw.asset(), withdraw.amount()));
      Optional.ofNullable(withdraw.fee())
          .ifPresent(fee -> stored.getWithdrawBuilder().setFee(bytes(fee)));
    } else {
      throw MissingCase.of(Operation.class, operation);
    }
    return stored.build();
  }

  public static SignedHalf read(Stored.SignedHalf stored) {
    return new SignedHalf(
        read(stored.getHalf()),
        signature(stored.getPayerSignature()),
        signature(stored.getPayeeSignature()));
  }

  public static Half read(Stored.Half stored) {
    return new Half(
        address(stored.getPayer()),
        stored.getVersion(),
        stored.getLastLockId(),
        each(
            stored.getTotalsList(),
            total ->
                new Total(
                    address(total.getAsset()),
                    amount(total.getPaid()),
                    amount(total.getWithdrawn()))),
        each(stored.getLocksList(), HalfCodec::read));
  }

  public static Lock read(Stored.Lock stored) {
    return new Lock(
        stored.getId(),
        address(stored.getAsset()),
        amount(stored.getAmount()),
        new LockHash(word(stored.getHash())),
        Instant.ofEpochSecond(stored.getExpiry()));
  }

  public static LockNote read(Stored.LockNote stored) {
    return new LockNote(
        LockNote.Purpose.valueOf(stored.getPurpose().name()),
        each(stored.getRouteList(), HalfCodec::read),
        Bytes.of(stored.getPayeeData().toByteArray()),
        stored.getMeta());
  }

  public static Operation read(Stored.Operation stored) {
    return switch (stored.getKindCase()) {
      case ADD_LOCK ->
          new Operation.AddLock(
              read(stored.getAddLock().getLock()), read(stored.getAddLock().getNote()));
      case SETTLE_LOCK -> new Operation.SettleLock(stored.getSettleLock());
      case CANCEL_LOCK -> new Operation.CancelLock(stored.getCancelLock());
      case PAY ->
          new Operation.Pay(
              address(stored.getPay().getAsset()), amount(stored.getPay().getAmount()));
      case WITHDRAW -> read(stored.getWithdraw());
      case KIND_NOT_SET -> throw unknown("operation");
    };
  }

  private static Operation read(Stored.Operation.Withdraw stored) {
    return new Operation.Withdraw(
        address(stored.getAmount().getAsset()),
        amount(stored.getAmount().getAmount()),
        stored.hasFee() ? amount(stored.getFee()) : null);
  }

  public static Hop read(Stored.LockNote.Hop stored) {
    Asset asset =
        new Asset(
            new LedgerId(stored.getChainId(), address(stored.getContract())),
            address(stored.getToken()));
    return new Hop(
        address(stored.getNode()),
        asset,
        amount(stored.getAmount()),
        Instant.ofEpochSecond(stored.getExpiry()));
  }
}
