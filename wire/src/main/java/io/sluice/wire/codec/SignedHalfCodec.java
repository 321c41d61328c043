package io.sluice.wire.codec;

import io.sluice.protocol.ledger.Half;
import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.ledger.SignedHalf;
import io.sluice.protocol.ledger.Total;
import io.sluice.protocol.value.BlockTimes;
import io.sluice.protocol.value.LockHash;
import io.sluice.wire.schema.Schema;
import java.util.Comparator;
import java.util.List;

/** Halves, and the locks and totals in them. */
final class SignedHalfCodec {
  private SignedHalfCodec() {}

  static Schema.SignedHalf.Builder write(SignedHalf signed) {
    Half half = signed.half();
    Schema.SignedHalf.Builder out =
        Schema.SignedHalf.newBuilder()
            .setPayer(Values.write(half.payer()))
            .setVersion(half.version())
            .setLastLockId(half.lastLockId())
            .setPayerSignature(Values.write(signed.payerSignature()))
            .setPayeeSignature(Values.write(signed.payeeSignature()));
    half.totals().forEach(total -> out.addTotals(write(total)));
    half.locks().forEach(lock -> out.addLocks(write(lock)));
    return out;
  }

  static Schema.Lock.Builder write(Lock lock) {
    return Schema.Lock.newBuilder()
        .setId(lock.id())
        .setAsset(Values.write(lock.asset()))
        .setAmount(Values.write(lock.amount()))
        .setHash(Values.write(lock.hash().value()))
        .setExpiry(lock.expiry().getEpochSecond());
  }

  private static Schema.Total.Builder write(Total total) {
    return Schema.Total.newBuilder()
        .setAsset(Values.write(total.asset()))
        .setPaid(Values.write(total.paid()))
        .setWithdrawn(Values.write(total.withdrawn()));
  }

  static SignedHalf read(Schema.SignedHalf in) {
    List<Total> totals =
        Values.list("totals", Half.MAX_ASSETS, in.getTotalsList(), SignedHalfCodec::read);
    List<Lock> locks =
        Values.list("locks", Half.MAX_LOCKS, in.getLocksList(), SignedHalfCodec::read);
    requireAscending("totals", totals, Comparator.comparing(Total::asset));
    requireAscending("locks", locks, Comparator.comparingLong(Lock::id));
    return new SignedHalf(
        new Half(
            Values.address(in.getPayer()),
            Values.uint63(in.getVersion()),
            Values.uint63(in.getLastLockId()),
            totals,
            locks),
        Values.signature(in.getPayerSignature()),
        Values.signature(in.getPayeeSignature()));
  }

  static Lock read(Schema.Lock in) {
    return new Lock(
        Values.uint63(in.getId()),
        Values.address(in.getAsset()),
        Values.amount(in.getAmount()),
        new LockHash(Values.word(in.getHash())),
        BlockTimes.ofSeconds(in.getExpiry()));
  }

  private static Total read(Schema.Total in) {
    return new Total(
        Values.address(in.getAsset()),
        Values.amount(in.getPaid()),
        Values.amount(in.getWithdrawn()));
  }

  private static <T> void requireAscending(String name, List<T> items, Comparator<T> order) {
    for (int i = 1; i < items.size(); i++) {
      if (order.compare(items.get(i - 1), items.get(i)) >= 0) {
        throw new IllegalArgumentException("a half's " + name + " must be in ascending order");
      }
    }
  }
}
