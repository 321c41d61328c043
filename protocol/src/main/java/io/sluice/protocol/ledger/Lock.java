package io.sluice.protocol.ledger;

import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.LockHash;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.List;

/** A conditional payment: it pays if the secret of its hash reaches the chain before the expiry. */
public record Lock(long id, Address asset, Amount amount, LockHash hash, Instant expiry) {
  private static final int PACKED_LENGTH = 84;

  /**
   * What a half's locks hash covers, and what the contract reads: 8 + 20 + 16 + 32 + 8 bytes a
   * lock.
   */
  public static byte[] pack(List<Lock> locks) {
    ByteBuffer buffer = ByteBuffer.allocate(locks.size() * PACKED_LENGTH);
    for (Lock lock : locks) {
      buffer.putLong(lock.id);
      lock.asset.writeTo(buffer);
      lock.amount.writeTo(buffer);
      lock.hash.value().writeTo(buffer);
      buffer.putLong(lock.expiry.getEpochSecond());
    }
    return buffer.array();
  }
}
