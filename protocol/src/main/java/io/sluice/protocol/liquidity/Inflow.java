package io.sluice.protocol.liquidity;

import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;

/**
 * What a payee has lately been paid. Each figure fades, so at a steady rate it is the sum of one
 * day, or of two hours.
 *
 * @param payments those that arrive together count as one
 * @param largest the most that arrived together
 */
public record Inflow(double day, double twoHours, double payments, double largest, Instant at) {
  public static final Inflow NONE = new Inflow(0, 0, 0, 0, Instant.EPOCH);

  private static final double DAY_SECONDS = 86_400;
  private static final double TWO_HOURS_SECONDS = 7_200;
  private static final int STEADY_PAYMENTS = 4;

  public Inflow plus(BigInteger amount, Instant now) {
    Inflow left = asOf(now);
    double more = amount.doubleValue();
    return new Inflow(
        left.day + more,
        left.twoHours + more,
        left.payments + 1,
        Math.max(left.largest, more),
        now);
  }

  /** Takes back what was no payment to the payee. That may be counted only afterwards. */
  Inflow less(BigInteger amount, Instant now) {
    Inflow left = asOf(now);
    double less = amount.doubleValue();
    return new Inflow(left.day - less, left.twoHours - less, left.payments - 1, left.largest, now);
  }

  Inflow asOf(Instant now) {
    double seconds = Math.max(0, now.getEpochSecond() - at.getEpochSecond());
    double left = StrictMath.exp(-seconds / DAY_SECONDS);
    return new Inflow(
        day * left,
        twoHours * StrictMath.exp(-seconds / TWO_HOURS_SECONDS),
        payments * left,
        largest * left,
        now);
  }

  /** Whether the payee is likely to be paid again soon. */
  boolean isSteady() {
    return payments >= STEADY_PAYMENTS;
  }

  /** What it can expect in so much time, at the higher of the two rates. */
  BigInteger within(Duration time) {
    return Units.of(
        Math.max(0, Math.max(day / DAY_SECONDS, twoHours / TWO_HOURS_SECONDS)) * time.toSeconds());
  }
}
