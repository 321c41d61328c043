package io.sluice.protocol.stream;

import io.sluice.protocol.value.Amount;
import java.math.BigInteger;

/** What time and bytes cost. */
public record Prices(Amount perHour, Amount perGiB) {
  private static final BigInteger HOUR = BigInteger.valueOf(3600);
  private static final BigInteger GIB = BigInteger.ONE.shiftLeft(30);
  private static final BigInteger BOTH = HOUR.multiply(GIB);

  /** The cost of a stream's total usage. It is rounded up once, so that rounding never adds up. */
  public Amount cost(Usage usage) {
    BigInteger scaled =
        scaledTime(usage.seconds()).add(scaledByte().multiply(BigInteger.valueOf(usage.bytes())));
    return Amount.clamped(scaled.add(BOTH).subtract(BigInteger.ONE).divide(BOTH));
  }

  /** The most bytes that an amount pays for, after this much time. */
  long bytesFor(BigInteger amount, long seconds) {
    if (perGiB.isZero()) {
      return Usage.MAX;
    }
    return amount
        .multiply(BOTH)
        .subtract(scaledTime(seconds))
        .max(BigInteger.ZERO)
        .divide(scaledByte())
        .min(BigInteger.valueOf(Usage.MAX))
        .longValueExact();
  }

  private BigInteger scaledTime(long seconds) {
    return perHour.units().multiply(BigInteger.valueOf(seconds)).multiply(GIB);
  }

  private BigInteger scaledByte() {
    return perGiB.units().multiply(HOUR);
  }
}
