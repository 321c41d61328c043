package io.sluice.protocol.payment;

import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.PaymentId;
import io.sluice.protocol.value.Secret;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Optional;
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
  public PaymentRecord {
    // What callers are told from memory must be what is stored.
    createdAt = createdAt.truncatedTo(ChronoUnit.MILLIS);
  }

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

    /** A hub that knows the secret could keep a second payment. */
    static boolean isSafeToRepeat(Failure failure) {
      return failure.reason() != Reason.HISTORY_LOST && failure.reason() != Reason.SECRET_KNOWN;
    }

    boolean isSurelyUnpaid() {
      return failure != null && failure.reason() != Reason.HISTORY_LOST;
    }
  }

  public boolean isPending() {
    return result.status() == Status.PENDING;
  }

  /** The hash of the invoice that the node pays with it. */
  public Optional<LockHash> invoice() {
    return direction == Direction.SENT && kind == Kind.INVOICE ? hash() : Optional.empty();
  }

  /** Whether it has paid this invoice or still may, so that no other payment must. */
  public boolean holdsInvoice(LockHash hash) {
    Failure failure = result.failure();
    return invoice().equals(Optional.of(hash))
        && (failure == null || !Result.isSafeToRepeat(failure));
  }

  /** Gives this payment as the answer to another order with its id, if that has the same terms. */
  public PaymentRecord requireRepeat(boolean sameTerms) {
    if (!sameTerms) {
      throw Reason.PAYMENT_ID_REUSED.exception(
          "the id " + id + " belongs to a payment on other terms");
    }
    return this;
  }

  /** An invoice may be paid from any channel. */
  public boolean hasTermsOf(PaymentRecord other) {
    return kind == other.kind
        && hash().equals(other.hash())
        && (kind == Kind.INVOICE
            || (channel.equals(other.channel)
                && counterparty.equals(other.counterparty)
                && asset.equals(other.asset)
                && amount.equals(other.amount)));
  }

  public PaymentRecord withAmount(Amount sum) {
    return new PaymentRecord(
        id,
        direction,
        kind,
        createdAt,
        chainId,
        channel,
        counterparty,
        asset,
        sum,
        fee,
        memo,
        lock,
        source,
        result);
  }

  /** What the payer gives, fees included. */
  Source cost() {
    return source != null ? source : new Source(chainId, asset, amount.plus(fee));
  }

  PaymentRecord onRouteOf(PaymentRecord next) {
    return new PaymentRecord(
        id,
        direction,
        kind,
        createdAt,
        chainId,
        next.channel,
        counterparty,
        asset,
        amount,
        next.fee,
        memo,
        next.lock,
        next.source,
        result);
  }

  PaymentRecord endedAs(Result outcome) {
    return new PaymentRecord(
        id,
        direction,
        kind,
        createdAt,
        chainId,
        channel,
        counterparty,
        asset,
        amount,
        fee,
        memo,
        lock,
        source,
        outcome);
  }

  private Optional<LockHash> hash() {
    return Optional.ofNullable(lock).map(LockTerms::hash);
  }
}
