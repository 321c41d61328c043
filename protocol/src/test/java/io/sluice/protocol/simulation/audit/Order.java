package io.sluice.protocol.simulation.audit;

import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.PaymentId;
import java.math.BigInteger;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One try of something that a user asked a node to give.
 *
 * @param id what the channel knows the try by
 * @param payment the id that the user gave
 * @param hash null for a direct payment or a withdrawal
 * @param onceOnly whether the payer's node was given the invoice, and so must pay it once at most
 * @param shares what each party gains if it goes through; the payee comes last
 * @param whole null unless it is a part
 */
public record Order(
    PaymentId id,
    PaymentId payment,
    Address payer,
    Address asset,
    @Nullable LockHash hash,
    boolean paysInvoice,
    boolean onceOnly,
    List<Share> shares,
    @Nullable Whole whole) {
  public Order(
      PaymentId id,
      PaymentId payment,
      Address payer,
      Address asset,
      @Nullable LockHash hash,
      boolean paysInvoice,
      boolean onceOnly,
      List<Share> shares) {
    this(id, payment, payer, asset, hash, paysInvoice, onceOnly, shares, null);
  }

  /** What the user has allowed a payment in parts. */
  public record Whole(BigInteger amount, BigInteger maxFee) {}

  /** A hub's fee, or the amount that reaches the payee. */
  public record Share(Address party, BigInteger units) {}

  BigInteger cost() {
    return shares.stream().map(Share::units).reduce(BigInteger.ZERO, BigInteger::add);
  }

  BigInteger fee() {
    return cost().subtract(payee().units());
  }

  Share payee() {
    return shares.get(shares.size() - 1);
  }
}
