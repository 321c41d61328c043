package io.sluice.protocol.simulation.audit;

import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.PaymentId;
import java.math.BigInteger;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Something that a user asked a node to give.
 *
 * @param hash null for a direct payment or a withdrawal
 * @param shares what each party gains if it goes through; the payee comes last
 */
public record Order(
    PaymentId id,
    Address payer,
    Address asset,
    @Nullable LockHash hash,
    boolean paysInvoice,
    List<Share> shares) {
  /** A hub's fee, or the amount that reaches the payee. */
  public record Share(Address party, BigInteger units) {}

  BigInteger cost() {
    return shares.stream().map(Share::units).reduce(BigInteger.ZERO, BigInteger::add);
  }

  Share payee() {
    return shares.get(shares.size() - 1);
  }
}
