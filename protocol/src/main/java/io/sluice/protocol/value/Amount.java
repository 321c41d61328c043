package io.sluice.protocol.value;

import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.regex.Pattern;

/** A uint128 count of an asset's base units. Arithmetic that leaves the range throws. */
public record Amount(BigInteger units) implements Comparable<Amount> {
  public static final int LENGTH = 16;
  public static final Amount ZERO = new Amount(BigInteger.ZERO);
  public static final Amount MAX =
      new Amount(BigInteger.ONE.shiftLeft(128).subtract(BigInteger.ONE));

  private static final Pattern DECIMAL = Pattern.compile("[0-9]{1,39}");

  public Amount {
    if (!fits(units)) {
      throw new IllegalArgumentException("an amount must be between 0 and 2^128 - 1");
    }
  }

  public static boolean fits(BigInteger units) {
    return units.signum() >= 0 && units.bitLength() <= 8 * LENGTH;
  }

  public static Amount of(long units) {
    return new Amount(BigInteger.valueOf(units));
  }

  /** The nearest amount to a number that may be out of range. */
  public static Amount clamped(BigInteger units) {
    return new Amount(units.max(BigInteger.ZERO).min(MAX.units));
  }

  public static Amount parse(String decimal) {
    if (!DECIMAL.matcher(decimal).matches()) {
      throw new IllegalArgumentException(
          "expected a whole number of base units, in decimal digits");
    }
    return new Amount(new BigInteger(decimal));
  }

  /** Reads a big-endian number of up to 16 bytes. */
  public static Amount fromBytes(byte[] bytes) {
    if (bytes.length > LENGTH) {
      throw new IllegalArgumentException("an amount has at most " + LENGTH + " bytes");
    }
    return new Amount(new BigInteger(1, bytes));
  }

  public static Amount readFrom(ByteBuffer buffer) {
    byte[] bytes = new byte[LENGTH];
    buffer.get(bytes);
    return fromBytes(bytes);
  }

  /** Big-endian with no leading zeros; empty for zero. */
  public byte[] toBytes() {
    byte[] signed = units.toByteArray();
    return signed[0] == 0 ? Arrays.copyOfRange(signed, 1, signed.length) : signed;
  }

  /** Writes exactly 16 bytes. */
  public void writeTo(ByteBuffer buffer) {
    buffer.putLong(units.shiftRight(Long.SIZE).longValue()).putLong(units.longValue());
  }

  public Amount plus(Amount other) {
    return new Amount(units.add(other.units));
  }

  public Amount minus(Amount other) {
    return new Amount(units.subtract(other.units));
  }

  public boolean isZero() {
    return units.signum() == 0;
  }

  public boolean exceeds(Amount other) {
    return compareTo(other) > 0;
  }

  @Override
  public int compareTo(Amount other) {
    return units.compareTo(other.units);
  }

  @Override
  public String toString() {
    return units.toString();
  }
}
