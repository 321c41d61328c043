package io.sluice.protocol.payment;

import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.PaymentId;
import io.sluice.protocol.value.Secret;
import java.math.BigInteger;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A payment that the node made or received. The names of the enum constants are stored.
 *
 * @param counterparty the payee of a sent payment, or the neighbour that a received one came from
 * @param amount what the payee gets; the fee comes on top
 * @param lock null for a direct payment or a withdrawal
 * @param source null unless the payment was exchanged on its way
 * @param parts empty unless it goes in parts. Then the channel is that of the first.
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
    Result result,
    List<Part> parts) {
  public PaymentRecord {
    // What callers are told from memory must be what is stored.
    createdAt = createdAt.truncatedTo(ChronoUnit.MILLIS);
  }

  /** One that does not go in parts. */
  public PaymentRecord(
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
    this(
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
        result,
        List.of());
  }

  /**
   * One of a payment's locks. A part that failed is left out once another has replaced it.
   *
   * @param amount what reaches the payee
   * @param locked the lock in the node's own channel, fees included
   */
  public record Part(ChannelId channel, Amount amount, Amount locked, Status status) {
    Part as(Status next) {
      return new Part(channel, amount, locked, next);
    }

    /** Of those that are alive or paid. */
    static Amount sum(List<Part> parts, Function<Part, Amount> which) {
      return Amount.clamped(
          parts.stream()
              .filter(part -> part.status() != Status.FAILED)
              .map(part -> which.apply(part).units())
              .reduce(BigInteger.ZERO, BigInteger::add));
    }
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
    WITHDRAWAL,
    /** From one of the node's channels into another. */
    REBALANCE,
    /** From an invoice's payee back to its payer. */
    REFUND
  }

  public enum Status {
    PENDING,
    SUCCEEDED,
    FAILED
  }

  /** The payment's lock in the node's own channel. */
  public record LockTerms(
      LockHash hash,
      Instant expiry,
      String meta,
      @Nullable String routingId,
      @Nullable String reference,
      PaymentDetails details) {
    /** Only the payment of an invoice of this node's has a reference. */
    public LockTerms(LockHash hash, Instant expiry, String meta, @Nullable String routingId) {
      this(hash, expiry, meta, routingId, null, PaymentDetails.NONE);
    }

    /** Of a lock that an invoice of this node's has taken. */
    public static LockTerms of(Lock lock, InvoiceState invoice) {
      return new LockTerms(
          lock.hash(), lock.expiry(), "", null, invoice.reference(), PaymentDetails.of(invoice));
    }
  }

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
      return failure.reason() != Reason.HISTORY_LOST
          && failure.reason() != Reason.SECRET_KNOWN
          && failure.reason() != Reason.PARTLY_PAID;
    }

    boolean isSurelyUnpaid() {
      return failure != null
          && failure.reason() != Reason.HISTORY_LOST
          && failure.reason() != Reason.PARTLY_PAID;
    }
  }

  public boolean isPending() {
    return result.status() == Status.PENDING;
  }

  public PaymentDetails details() {
    return lock == null ? PaymentDetails.NONE : lock.details();
  }

  /** The hash of the invoice that the node pays with it. */
  public Optional<LockHash> invoice() {
    return direction == Direction.SENT && (kind == Kind.INVOICE || kind == Kind.REBALANCE)
        ? hash()
        : Optional.empty();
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

  /** An invoice may be paid from any channel. A rebalance has its target in its memo. */
  public boolean hasTermsOf(PaymentRecord other) {
    PaymentDetails details = details();
    if (kind == Kind.REFUND) {
      return kind == other.kind && details.refunds().equals(other.details().refunds());
    }
    // Each order of an address has a new hash.
    if (details.target() != null) {
      return details.target().equals(other.details().target()) && amount.equals(other.amount);
    }
    return kind == other.kind
        && (kind == Kind.REBALANCE ? memo.equals(other.memo) : hash().equals(other.hash()))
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
        result,
        parts);
  }

  /** A rebalance that was paid out, and whose returning lock ended unpaid. Its fee stays spent. */
  public PaymentRecord asUnreturned() {
    Failure lost =
        Reason.PARTLY_PAID.because(
            "the amount was paid out, and never came back. The books show it as a loss");
    return withParts(List.of(new Part(channel, amount, amount.plus(fee), Status.SUCCEEDED)))
        .endedAs(Result.of(result.lockId(), result.secret(), result.transaction(), lost));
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

  /** The fee and the source count the parts that are alive or paid. */
  PaymentRecord withParts(List<Part> next) {
    Amount locked = Part.sum(next, Part::locked);
    return new PaymentRecord(
        id,
        direction,
        kind,
        createdAt,
        chainId,
        next.get(0).channel(),
        counterparty,
        asset,
        amount,
        source != null
            ? Amount.ZERO
            : Amount.clamped(locked.units().subtract(Part.sum(next, Part::amount).units())),
        memo,
        lock,
        source == null ? null : new Source(source.chainId(), source.asset(), locked),
        result,
        List.copyOf(next));
  }

  PaymentRecord waiting(Failure why) {
    LockTerms last = Objects.requireNonNull(lock);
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
        Amount.ZERO,
        memo,
        new LockTerms(
            last.hash(),
            last.expiry(),
            last.meta(),
            last.routingId(),
            last.reference(),
            last.details().waiting(why)),
        source,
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
        outcome,
        parts);
  }

  private Optional<LockHash> hash() {
    return Optional.ofNullable(lock).map(LockTerms::hash);
  }
}
