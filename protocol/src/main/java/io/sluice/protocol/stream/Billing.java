package io.sluice.protocol.stream;

import io.sluice.protocol.value.Amount;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The provider's rules. */
public final class Billing {
  /** How long a bill may stay unpaid: long enough for a consumer to restart. */
  public static final Duration PAYMENT_TIME = Duration.ofSeconds(60);

  /**
   * How long a stream stays open after the provider has itself served more than the credit limit
   * allows.
   */
  public static final Duration OVERRUN_TIME = Duration.ofSeconds(30);

  private Billing() {}

  /**
   * How long the provider has been waiting.
   *
   * @param forPayment of the open bill
   * @param sinceOverrun null unless its own report of bytes took it to the limit
   * @param forWord from the consumer
   */
  public record Waits(Duration forPayment, @Nullable Duration sinceOverrun, Duration forWord) {}

  /** What a bill would count now. It never asks for bytes that the consumer would not pay for. */
  public static Usage billable(StreamState state) {
    Usage own = state.counted();
    return new Usage(own.seconds(), state.consumer().billableOf(own.bytes()))
        .atLeast(state.bill().usage());
  }

  /** The total that a bill would have now. */
  public static Amount total(StreamState state) {
    return totalFor(state, billable(state));
  }

  public static Amount totalFor(StreamState state, Usage usage) {
    Amount cost = state.terms().prices().cost(usage);
    return new Amount(cost.units().min(state.ceiling().units()).max(state.bill().total().units()));
  }

  /** One bill is open at a time. The next is due after a period, or at half of the limit. */
  public static boolean isDue(StreamState state) {
    return !state.bill().isOpen() && isDueFor(state, billable(state));
  }

  /** Whether a bill, or room to serve more, waits for the consumer's count to catch up. */
  public static boolean awaitsCount(StreamState state) {
    return totalFor(state, state.counted()).exceeds(total(state))
        && (allowedBytes(state) <= state.counted().bytes() || isDueFor(state, state.counted()));
  }

  /** The total of bytes that may be served before more is paid. */
  public static long allowedBytes(StreamState state) {
    if (!state.isOpen()) {
      return state.counted().bytes();
    }
    BigInteger most = limit(state).subtract(reserveForTime(state)).min(state.ceiling().units());
    return Math.min(
        state.terms().prices().bytesFor(most, state.counted().seconds()), mostUnread(state));
  }

  /**
   * Takes the word of a consumer that has closed, however late that arrives. The time since then is
   * not billed, and a bill that counts it is taken back. So a liar gains only what it could have
   * left unpaid.
   */
  public static StreamState afterConsumerClosed(
      StreamState state, CloseReason reason, Usage theirs, Instant now) {
    Usage own = state.counted();
    Bill bill = state.bill();
    if (ConsumerRules.isAheadInTime(bill, theirs)) {
      Usage agreed = new Usage(theirs.seconds(), Math.min(bill.usage().bytes(), theirs.bytes()));
      bill = new Bill(agreed, state.paid(), null, false);
    }
    StreamState next =
        state
            .withBill(bill)
            .withCounted(
                new Usage(Math.min(own.seconds(), theirs.seconds()), own.bytes())
                    .atLeast(bill.usage()));
    boolean blamedInVain =
        theirs.seconds() < own.seconds()
            && (state.closeReason() == CloseReason.LATE
                || state.closeReason() == CloseReason.SILENT);
    return (blamedInVain ? next.withClosed(null) : next).closedFor(reason, now);
  }

  /** Whether the bytes leave too little of the limit for a bill to be paid in time. */
  public static boolean isOverrun(StreamState state) {
    return costAfter(state, 1, 0)
            .compareTo(limit(state).subtract(reserveForTime(state).shiftRight(1)))
        > 0;
  }

  /**
   * Why the provider must close the stream now. It stops before the second that would pass the
   * limit.
   */
  public static Optional<CloseReason> reasonToStop(StreamState state, Waits waits) {
    if (costAfter(state, 1, 1).compareTo(state.ceiling().units()) > 0) {
      return Optional.of(CloseReason.BUDGET);
    }
    Duration overrun = waits.sinceOverrun();
    boolean atLimit =
        costAfter(state, 1, 0).compareTo(limit(state)) > 0
            && (overrun == null || overrun.compareTo(OVERRUN_TIME) > 0);
    if (atLimit || (state.bill().isOpen() && waits.forPayment().compareTo(PAYMENT_TIME) > 0)) {
      return Optional.of(CloseReason.LATE);
    }
    return waits.forWord().compareTo(state.terms().longestSilence()) > 0
        ? Optional.of(CloseReason.SILENT)
        : Optional.empty();
  }

  /**
   * Whether a period has passed, or half of the credit limit is used. The consumer checks this too,
   * since each bill may cost it a flat fee.
   */
  static boolean isWorthBilling(StreamState state, Usage usage, Amount amount) {
    OfferTerms terms = state.terms();
    return usage.seconds() - state.bill().usage().seconds() >= terms.period().toSeconds()
        || amount.units().compareTo(terms.maxUnpaid().units().shiftRight(1)) >= 0;
  }

  private static boolean isDueFor(StreamState state, Usage usage) {
    return isWorthBilling(state, usage, totalFor(state, usage).minus(state.bill().total()));
  }

  /**
   * The most bytes that may be served ahead of the consumer's count. Unread bytes cannot be billed
   * while time runs on, so they must leave room for the next bill to fall due, at half of the limit
   * or after a period.
   */
  private static long mostUnread(StreamState state) {
    OfferTerms terms = state.terms();
    Prices prices = terms.prices();
    ConsumerCount consumer = state.consumer();
    BigInteger credit = terms.maxUnpaid().units();
    BigInteger reserve = reserveForTime(state);
    long besideHalf =
        Math.max(consumer.bytes(), state.bill().usage().bytes())
            + prices.bytesFor(credit.subtract(credit.shiftRight(1)).subtract(reserve), 0);
    long besidePeriod =
        prices.bytesFor(
            limit(state).subtract(reserve), state.counted().seconds() + terms.period().toSeconds());
    return Math.max(consumer.bytes() + consumer.leeway(), Math.max(besideHalf, besidePeriod));
  }

  private static BigInteger limit(StreamState state) {
    return state.paid().units().add(state.terms().maxUnpaid().units());
  }

  /**
   * The part of the credit limit that is kept for time. Serving bytes can pause until a bill is
   * paid, but time cannot.
   */
  private static BigInteger reserveForTime(StreamState state) {
    OfferTerms terms = state.terms();
    return terms
        .prices()
        .cost(new Usage(PAYMENT_TIME.toSeconds(), 0))
        .units()
        .min(terms.maxUnpaid().units().shiftRight(2));
  }

  private static BigInteger costAfter(StreamState state, long seconds, long bytes) {
    return state.terms().prices().cost(state.counted().plus(seconds, bytes)).units();
  }
}
