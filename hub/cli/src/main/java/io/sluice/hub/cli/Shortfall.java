package io.sluice.hub.cli;

import io.sluice.hub.config.AssetConfig;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.value.Denomination;
import java.math.BigInteger;
import java.util.function.Supplier;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/** The API counts in base units, also when it says that funds fall short. People do not. */
final class Shortfall {
  private static final Pattern BASE_UNITS =
      Pattern.compile(
          "(?<= )([0-9]+)(?:( wei)| units of 0x\\w+|(?= needed| available| to spend|$))");

  private Shortfall() {}

  /** Spends one asset, and restates a refusal for lack of it, or of gas, in whole units. */
  static <T> T statedIn(Denomination unit, Supplier<T> spend) {
    try {
      return spend.get();
    } catch (RefusedException e) {
      if (e.reason() != Reason.INSUFFICIENT_FUNDS && e.reason() != Reason.NO_GAS) {
        throw e;
      }
      throw e.reason()
          .exception(
              BASE_UNITS.matcher(e.failure().detail()).replaceAll(found -> restate(found, unit)));
    }
  }

  private static String restate(MatchResult found, Denomination unit) {
    boolean inWei = found.group(2) != null;
    return (inWei ? AssetConfig.ETHER.denomination() : unit).format(new BigInteger(found.group(1)));
  }
}
