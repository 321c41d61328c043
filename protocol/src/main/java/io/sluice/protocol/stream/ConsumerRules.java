package io.sluice.protocol.stream;

import io.sluice.protocol.invoice.InvoiceTerms;
import io.sluice.protocol.invoice.SignedInvoice;
import io.sluice.protocol.route.FeeTerms;
import io.sluice.protocol.value.Amount;
import java.math.BigInteger;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Objects;

/** The consumer's rules. */
public final class ConsumerRules {
  public static final long DEFAULT_LEEWAY_BYTES = 1 << 20;

  /** How long a bill may stay ahead of the consumer's count, for a report that is on its way. */
  public static final Duration CATCH_UP_TIME = Duration.ofSeconds(10);

  private static final long LEEWAY_SECONDS = 2;

  /** Two clocks may drift apart by one second in this many. */
  private static final long SECONDS_PER_DRIFT = 1000;

  /**
   * The consumer reports its count after each fifth of the credit limit, since a provider always
   * allows a quarter beyond the count that it has heard.
   */
  private static final BigInteger NOTICES_PER_LIMIT = BigInteger.valueOf(5);

  private ConsumerRules() {}

  /** What to do with a bill. */
  public enum Verdict {
    ACCEPT,
    /** It counts more than the consumer has so far. */
    AHEAD,
    /** It counts time after the close, of which the provider had not heard. It will bill anew. */
    AFTER_CLOSE,
    OVERCHARGE,
    OVER_BUDGET
  }

  /** Judges a bill that follows the accepted one, once that is paid. */
  public static Verdict judge(StreamState state, Bill bill) {
    SignedInvoice invoice = bill.invoice();
    if (invoice != null && !isSound(state, bill, invoice)) {
      return Verdict.OVERCHARGE;
    }
    Usage own = state.counted();
    if (isAheadInTime(bill, own)) {
      return state.isOpen() ? Verdict.AHEAD : Verdict.AFTER_CLOSE;
    }
    if (bill.usage().bytes() - own.bytes() > limits(state).leewayBytes()) {
      return Verdict.AHEAD;
    }
    // A provider that takes a bill back keeps what was paid within the leeway before it.
    if (bill.total().exceeds(state.terms().prices().cost(bill.usage()))
        && bill.total().exceeds(state.paid())) {
      return Verdict.OVERCHARGE;
    }
    return invoice != null && invoice.terms().amount().exceeds(left(state))
        ? Verdict.OVER_BUDGET
        : Verdict.ACCEPT;
  }

  /** Whether the provider should hear of the bytes that were read since it was last told. */
  public static boolean isWorthTelling(StreamState state, long toldBytes) {
    Amount unheard = state.terms().prices().cost(new Usage(0, state.counted().bytes() - toldBytes));
    BigInteger least = state.terms().maxUnpaid().units().divide(NOTICES_PER_LIMIT);
    return !unheard.isZero() && (!state.isOpen() || unheard.units().compareTo(least) >= 0);
  }

  /** The most that the hubs may charge for the open bill. */
  public static Amount feeLimit(StreamState state) {
    return Collections.min(List.of(agreedFee(state), leftForFee(state)));
  }

  /** Which limit a fee above {@link #feeLimit} has met. */
  public static CloseReason whyFeeIsTooHigh(StreamState state) {
    return agreedFee(state).exceeds(leftForFee(state)) ? CloseReason.BUDGET : CloseReason.FEE;
  }

  /** Whether its own count has cost more than it can pay. */
  public static boolean isSpent(StreamState state) {
    return state.terms().prices().cost(state.counted()).exceeds(state.paid().plus(left(state)));
  }

  /** The highest total that it can pay, with fees of 1% or else as high as they have been. */
  public static Amount ceiling(StreamState state) {
    BigInteger left = left(state).units();
    BigInteger usual = left.multiply(BigInteger.valueOf(100)).divide(BigInteger.valueOf(101));
    BigInteger paid = state.paid().units();
    BigInteger seen =
        paid.signum() == 0 ? left : left.multiply(paid).divide(paid.add(state.fees().units()));
    return new Amount(paid.add(usual.min(seen)));
  }

  static boolean isAheadInTime(Bill bill, Usage own) {
    return bill.usage().seconds() - own.seconds()
        > LEEWAY_SECONDS + own.seconds() / SECONDS_PER_DRIFT;
  }

  private static boolean isSound(StreamState state, Bill bill, SignedInvoice invoice) {
    InvoiceTerms asked = invoice.terms();
    return asked.payee().equals(state.terms().provider())
        && asked.asset().equals(state.terms().asset())
        && !asked.isHold()
        && state.paid().units().add(asked.amount().units()).compareTo(bill.total().units()) <= 0
        && (bill.last() || Billing.isWorthBilling(state, bill.usage(), asked.amount()));
  }

  private static Amount agreedFee(StreamState state) {
    return Objects.requireNonNullElse(limits(state).maxFee(), FeeTerms.usualLimit(asked(state)));
  }

  private static Amount leftForFee(StreamState state) {
    return Amount.clamped(left(state).units().subtract(asked(state).units()));
  }

  private static Amount asked(StreamState state) {
    return Objects.requireNonNull(state.bill().invoice()).terms().amount();
  }

  private static Amount left(StreamState state) {
    return Amount.clamped(
        limits(state)
            .budget()
            .units()
            .subtract(state.paid().units())
            .subtract(state.fees().units()));
  }

  private static SpendLimits limits(StreamState state) {
    return Objects.requireNonNull(state.agreement().limits());
  }
}
