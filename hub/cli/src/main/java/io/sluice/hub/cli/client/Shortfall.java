package io.sluice.hub.cli.client;

import io.sluice.hub.time.Faults;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import java.math.BigInteger;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Rewrites a refusal for lack of funds, which the API gives in base units, in whole units. */
public final class Shortfall {
  private static final Pattern BASE_UNITS =
      Pattern.compile(
          "(?<= )([0-9]+)(?:( wei)| units of 0x\\w+|(?= needed| available| to spend|$))");

  private Shortfall() {}

  /** Runs a call that spends this asset. A lack of gas is restated too. */
  public static <T> T statedIn(Assets.Known asset, Supplier<T> spend) {
    try {
      return spend.get();
    } catch (RefusedException e) {
      throw restate(e, asset);
    }
  }

  /** The same, for a call that is under way. */
  public static <T> CompletableFuture<T> statedIn(Assets.Known asset, CompletableFuture<T> spend) {
    return spend.exceptionallyCompose(
        error ->
            CompletableFuture.failedFuture(
                Faults.causeOf(error) instanceof RefusedException e ? restate(e, asset) : error));
  }

  private static RefusedException restate(RefusedException refusal, Assets.Known asset) {
    if (refusal.reason() != Reason.INSUFFICIENT_FUNDS && refusal.reason() != Reason.NO_GAS) {
      return refusal;
    }
    return refusal
        .reason()
        .exception(
            BASE_UNITS
                .matcher(refusal.failure().detail())
                .replaceAll(found -> Matcher.quoteReplacement(format(found, asset))));
  }

  private static String format(MatchResult found, Assets.Known asset) {
    boolean inWei = found.group(2) != null;
    return (inWei ? asset.coin() : asset.unit()).format(new BigInteger(found.group(1)));
  }
}
