package io.sluice.protocol.route;

import io.sluice.protocol.value.Amount;
import java.math.BigInteger;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** An exchange rate in base units: a hub takes this much of one asset for that much of another. */
public record Rate(Amount taken, Amount given) {
  private static final Pattern FRACTION = Pattern.compile("([0-9]{1,39})/([0-9]{1,39})");
  private static final Pattern DECIMAL = Pattern.compile("([0-9]{1,39})(?:\\.([0-9]{1,38}))?");

  public Rate {
    if (taken.isZero() || given.isZero()) {
      throw new IllegalArgumentException("a rate must be above zero");
    }
  }

  /** Reads what is taken for each unit that is given, as {@code 1.5} or {@code 3/2}. */
  public static Rate parse(String text) {
    Matcher fraction = FRACTION.matcher(text);
    if (fraction.matches()) {
      return new Rate(Amount.parse(fraction.group(1)), Amount.parse(fraction.group(2)));
    }
    Matcher decimal = DECIMAL.matcher(text);
    if (!decimal.matches()) {
      throw new IllegalArgumentException("expected a rate such as 1.5 or 3/2");
    }
    String places = Objects.requireNonNullElse(decimal.group(2), "");
    return new Rate(
        new Amount(new BigInteger(decimal.group(1) + places)),
        new Amount(BigInteger.TEN.pow(places.length())));
  }

  /** What it takes to give this much, rounded up; empty if that is too large for an amount. */
  public Optional<Amount> costOf(Amount amount) {
    BigInteger cost =
        amount
            .units()
            .multiply(taken.units())
            .add(given.units())
            .subtract(BigInteger.ONE)
            .divide(given.units());
    return Optional.of(cost).filter(Amount::fits).map(Amount::new);
  }

  /** The most whose {@link #costOf cost} is within this. */
  Amount bought(Amount paid) {
    return Amount.clamped(paid.units().multiply(given.units()).divide(taken.units()));
  }

  @Override
  public String toString() {
    return taken + "/" + given;
  }
}
