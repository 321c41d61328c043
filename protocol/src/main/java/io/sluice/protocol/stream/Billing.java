package io.sluice.protocol.stream;

import io.sluice.protocol.value.Amount;
import java.math.BigInteger;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The provider's rules. */
public final class Billing {
  /** Long enough for a consumer to restart. */
  public static final Duration PAYMENT_TIME = Duration.ofSeconds(60);

  /** For a provider that has itself served more than the limit allows. */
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

  /** The total that a bill would have now. */
  public static Amount total(StreamState state) {
    Amount cost = state.terms().prices().cost(state.counted());
    return new Amount(cost.units().min(state.ceiling().units()).max(state.bill().total().units()));
  }

  /** One bill is open at a time. The next is due after a period, or at half of the limit. */
  public static boolean isDue(StreamState state) {
    return !state.bill().isOpen()
        && isWorthBilling(state, state.counted(), total(state).minus(state.bill().total()));
  }

  /** The total of bytes that may be served before more is paid. */
  public static long allowedBytes(StreamState state) {
    if (!state.isOpen()) {
      return state.counted().bytes();
    }
    BigInteger most = limit(state).subtract(reserveForTime(state)).min(state.ceiling().units());
    return state.terms().prices().bytesFor(most, state.counted().seconds());
  }

  /** Whether the bytes leave too little of the limit for a bill to be paid in time. */
  public static boolean isOverrun(StreamState state) {
    return costAfter(state, 1, 0)
            .compareTo(limit(state).subtract(reserveForTime(state).shiftRight(1)))
        > 0;
  }

  /** It stops before the second that would pass the limit. */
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

  /** The consumer holds the provider to this too, since each bill may cost it a flat fee. */
  static boolean isWorthBilling(StreamState state, Usage usage, Amount amount) {
    OfferTerms terms = state.terms();
    return usage.seconds() - state.bill().usage().seconds() >= terms.period().toSeconds()
        || amount.units().compareTo(terms.maxUnpaid().units().shiftRight(1)) >= 0;
  }

  private static BigInteger limit(StreamState state) {
    return state.paid().units().add(state.terms().maxUnpaid().units());
  }

  /** Bytes can wait for a payment, and time cannot. */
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
