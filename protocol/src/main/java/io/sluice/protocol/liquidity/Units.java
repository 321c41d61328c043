package io.sluice.protocol.liquidity;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Collection;
import java.util.function.Function;

/** Arithmetic on base units. */
final class Units {
  private Units() {}

  /** The difference, or zero if the second is larger. */
  static BigInteger less(BigInteger amount, BigInteger taken) {
    return amount.subtract(taken).max(BigInteger.ZERO);
  }

  /** Rounded down. */
  static BigInteger share(BigInteger amount, long parts, long whole) {
    return amount.multiply(BigInteger.valueOf(parts)).divide(BigInteger.valueOf(whole));
  }

  static BigInteger times(BigInteger amount, long factor) {
    return amount.multiply(BigInteger.valueOf(factor));
  }

  static BigInteger of(double estimate) {
    return estimate < Long.MAX_VALUE
        ? BigInteger.valueOf((long) estimate)
        : BigDecimal.valueOf(estimate).toBigInteger();
  }

  static boolean covers(BigInteger amount, BigInteger wanted) {
    return amount.compareTo(wanted) >= 0;
  }

  static <T> BigInteger sum(Collection<T> items, Function<T, BigInteger> amount) {
    return items.stream().map(amount).reduce(BigInteger.ZERO, BigInteger::add);
  }
}
