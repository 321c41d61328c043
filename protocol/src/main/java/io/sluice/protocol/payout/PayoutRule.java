package io.sluice.protocol.payout;

import io.sluice.protocol.route.FeeTerms;
import io.sluice.protocol.value.Amount;
import java.math.BigInteger;
import java.util.Optional;

/**
 * When earnings are worth withdrawing.
 *
 * @param threshold zero for none
 * @param exhaustedPercent of the channel's funds on our side; zero for never
 * @param maxFeePpm of the earnings
 */
public record PayoutRule(Amount threshold, long exhaustedPercent, long maxFeePpm) {
  /** Why to withdraw. */
  public enum Cause {
    THRESHOLD,
    EXHAUSTED
  }

  /**
   * Why to withdraw now, given the earnings that the channel still holds and what each side can
   * spend there.
   */
  public Optional<Cause> cause(Amount unsettled, Amount ours, Amount theirs) {
    if (unsettled.isZero()) {
      return Optional.empty();
    }
    if (passesThreshold(unsettled)) {
      return Optional.of(Cause.THRESHOLD);
    }
    BigInteger funds = ours.units().add(theirs.units());
    return exhaustedPercent > 0
            && times(ours.units(), 100).compareTo(times(funds, exhaustedPercent)) >= 0
        ? Optional.of(Cause.EXHAUSTED)
        : Optional.empty();
  }

  public boolean accepts(Amount fee, Amount unsettled) {
    return unsettled.exceeds(fee)
        && times(fee.units(), FeeTerms.MAX_PPM).compareTo(times(unsettled.units(), maxFeePpm)) <= 0;
  }

  /** The least earnings for which it accepts this fee. Empty if it accepts no fee at all. */
  public Optional<BigInteger> leastFor(Amount fee) {
    if (maxFeePpm == 0) {
      return Optional.empty();
    }
    BigInteger share = BigInteger.valueOf(maxFeePpm);
    BigInteger roundedUp =
        times(fee.units(), FeeTerms.MAX_PPM).add(share).subtract(BigInteger.ONE).divide(share);
    return Optional.of(roundedUp.max(fee.units().add(BigInteger.ONE)));
  }

  public boolean passesThreshold(Amount unsettled) {
    return !threshold.isZero() && !threshold.exceeds(unsettled);
  }

  private static BigInteger times(BigInteger amount, long factor) {
    return amount.multiply(BigInteger.valueOf(factor));
  }
}
