package io.sluice.protocol.payment;

import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.PaymentId;
import io.sluice.protocol.value.Secret;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * A payment that the node made or received. The names of the enum constants are stored.
 *
 * @param counterparty the payee of a sent payment, or the neighbour that a received one came from
 * @param amount what the payee gets; the fee comes on top
 * @param lock null for a direct payment or a withdrawal
 * @param source null unless the payment was exchanged on its way
 */
public record PaymentRecord(
    PaymentId id,
    Direction direction,
    Kind kind,
    Instant createdAt,
    long chainId,
    ChannelId channel,
    Address counterparty,
    Address asset,
    Amount amount,
    Amount fee,
    String memo,
    @Nullable LockTerms lock,
    @Nullable Source source,
    Result result) {
  /** What the payer gives for a payment in another asset. */
  public record Source(long chainId, Address asset, Amount amount) {}

  public enum Direction {
    SENT,
    RECEIVED
  }

  public enum Kind {
    INVOICE,
    DIRECT,
    TRANSFER,
    WITHDRAWAL
  }

  public enum Status {
    PENDING,
    SUCCEEDED,
    FAILED
  }

  /** The payment's lock in the node's own channel. */
  public record LockTerms(LockHash hash, Instant expiry, String meta, @Nullable String routingId) {}

  /**
   * The payment's status. The lock id is 0 until it has ended, and for a payment that had no lock.
   */
  public record Result(
      Status status,
      long lockId,
      @Nullable Secret secret,
      @Nullable Bytes32 transaction,
      @Nullable Failure failure) {
    public static final Result PENDING = new Result(Status.PENDING, 0, null, null, null);

    public static Result of(
        long lockId,
        @Nullable Secret secret,
        @Nullable Bytes32 transaction,
        @Nullable Failure failure) {
      return new Result(
          failure == null ? Status.SUCCEEDED : Status.FAILED, lockId, secret, transaction, failure);
    }
  }

  public boolean isPending() {
    return result.status() == Status.PENDING;
  }
}
