package io.sluice.hub.buyer;

import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.PaymentId;
import io.sluice.protocol.value.Secret;
import org.jspecify.annotations.Nullable;

/**
 * What a buyer keeps of a tab through a crash.
 *
 * @param run how many processes have used it before. Each has a range of counters of its own.
 * @param paid with the last payment, which may never have begun
 */
public record TabFile(
    int version, Bytes32 tabId, Secret key, int run, Amount paid, @Nullable Payment lastPayment) {
  static final int VERSION = 1;

  /** A payment into the tab. */
  public record Payment(PaymentId paymentId, LockHash lockHash, Amount amount) {}
}
