package io.sluice.protocol.route;

import io.sluice.protocol.value.Amount;
import java.math.BigInteger;
import java.util.Optional;

/** What a hub charges to forward: a flat part, and parts per million of the forwarded amount. */
public record FeeTerms(Amount flat, int ppm) {
  public static final int MAX_PPM = 1_000_000;
  public static final FeeTerms FREE = new FeeTerms(Amount.ZERO, 0);

  private static final BigInteger MILLION = BigInteger.valueOf(1_000_000);

  public FeeTerms {
    if (ppm < 0 || ppm > MAX_PPM) {
      throw new IllegalArgumentException("parts per million must be between 0 and " + MAX_PPM);
    }
  }

  /**
   * With a surcharge for a channel that has run down. It grows in ten steps, from nothing while the
   * hub has half of the funds to all of it when the hub has none.
   */
  public FeeTerms withImbalance(int imbalancePpm, Amount ours, Amount theirs) {
    if (imbalancePpm == 0 || !theirs.exceeds(ours)) {
      return this;
    }
    int tenths =
        theirs
            .minus(ours)
            .units()
            .multiply(BigInteger.TEN)
            .divide(theirs.units().add(ours.units()))
            .intValueExact();
    return new FeeTerms(flat, Math.min(MAX_PPM, ppm + imbalancePpm * tenths / 10));
  }

  /** The forwarded amount plus the fee, rounded up; empty if that is too large for an amount. */
  public Optional<Amount> gross(Amount forwarded) {
    BigInteger proportional =
        forwarded
            .units()
            .multiply(BigInteger.valueOf(ppm))
            .add(MILLION)
            .subtract(BigInteger.ONE)
            .divide(MILLION);
    return Optional.of(forwarded.units().add(flat.units()).add(proportional))
        .filter(Amount::fits)
        .map(Amount::new);
  }

  /** The most whose {@link #gross} is within this. */
  Amount net(Amount gross) {
    return Amount.clamped(
        gross
            .units()
            .subtract(flat.units())
            .multiply(MILLION)
            .divide(MILLION.add(BigInteger.valueOf(ppm))));
  }

  /** Unless the payer says otherwise, the hubs may charge at most 1%, rounded up. */
  public static Amount usualLimit(Amount forwarded) {
    return new Amount(
        forwarded.units().add(BigInteger.valueOf(99)).divide(BigInteger.valueOf(100)));
  }
}
