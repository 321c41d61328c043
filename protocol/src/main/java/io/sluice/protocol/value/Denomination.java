package io.sluice.protocol.value;

import io.sluice.protocol.symbol.Symbols;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.regex.Pattern;

/** How people write amounts of one asset. Nothing is ever rounded. */
public record Denomination(String symbol, int decimals) {
  /** With more, one whole unit would not fit in an amount. */
  public static final int MAX_DECIMALS = 38;

  private static final Pattern NUMBER =
      Pattern.compile("[0-9]{1,60}(\\.[0-9]{0,60})?|\\.[0-9]{1,60}");

  public Denomination {
    Symbols.check(symbol);
    if (decimals < 0 || decimals > MAX_DECIMALS) {
      throw new IllegalArgumentException("decimals must be between 0 and " + MAX_DECIMALS);
    }
  }

  /** Reads a count of whole units, such as 1.5. */
  public Amount parse(String number) {
    if (!NUMBER.matcher(number).matches()) {
      throw new IllegalArgumentException(
          "expected a number such as 1500 or 1.5, with no sign, comma or exponent");
    }
    BigDecimal units = new BigDecimal(number).movePointRight(decimals);
    if (units.stripTrailingZeros().scale() > 0) {
      throw new IllegalArgumentException(symbol + " has only " + decimals + " decimal places");
    }
    return new Amount(units.toBigIntegerExact());
  }

  public String number(BigInteger units) {
    return new BigDecimal(units, decimals).stripTrailingZeros().toPlainString();
  }

  public String format(BigInteger units) {
    return number(units) + " " + symbol;
  }
}
