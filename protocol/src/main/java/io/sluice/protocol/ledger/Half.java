package io.sluice.protocol.ledger;

import io.sluice.protocol.crypto.StructHash;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.Hashes;
import java.math.BigInteger;
import java.util.List;

/**
 * One party's record of what it has given away. Only that party, the payer, writes it.
 *
 * @param totals in ascending order of asset
 * @param locks the open locks, in ascending order of id
 */
public record Half(
    Address payer, long version, long lastLockId, List<Total> totals, List<Lock> locks) {
  /** These two bound the gas of a settlement. */
  public static final int MAX_LOCKS = 512;

  public static final int MAX_ASSETS = 16;

  private static final Bytes32 TYPE =
      Hashes.keccak(
          "Half(bytes32 channelId,address payer,uint64 version,uint64 lastLockId,Total[] totals,"
              + "bytes32 locksHash)Total(address asset,uint128 paid,uint128 withdrawn)");

  public Half {
    totals = List.copyOf(totals);
    locks = List.copyOf(locks);
  }

  /** Version 0, which needs no signature. */
  public static Half empty(Address payer) {
    return new Half(payer, 0, 0, List.of(), List.of());
  }

  public Total total(Address asset) {
    for (Total total : totals) {
      if (total.asset().equals(asset)) {
        return total;
      }
    }
    return Total.none(asset);
  }

  public Amount locked(Address asset) {
    BigInteger sum = BigInteger.ZERO;
    for (Lock lock : locks) {
      if (lock.asset().equals(asset)) {
        sum = sum.add(lock.amount().units());
      }
    }
    return new Amount(sum);
  }

  /** SHA-256, because every update hashes all open locks and processors accelerate it. */
  public Bytes32 locksHash() {
    return Hashes.sha256(Lock.pack(locks));
  }

  public Bytes32 structHash(ChannelId channel) {
    return new StructHash(TYPE)
        .word(channel.value())
        .address(payer)
        .uint(version)
        .uint(lastLockId)
        .word(StructHash.ofArray(totals.stream().map(Total::structHash).toList()))
        .word(locksHash())
        .hash();
  }
}
