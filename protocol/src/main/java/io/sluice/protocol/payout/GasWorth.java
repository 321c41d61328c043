package io.sluice.protocol.payout;

import io.sluice.protocol.chain.GasUse;
import io.sluice.protocol.value.Amount;
import java.math.BigInteger;
import java.util.Optional;

/**
 * What gas is worth in an asset.
 *
 * @param coinPrice of one whole coin, in the asset; zero if nobody has said
 * @param revealCost of one reveal, in the asset; zero if nobody has said
 * @param coinRevealCost of one reveal, in wei, at the price of gas that the other is meant for
 */
public record GasWorth(Amount coinPrice, Amount revealCost, Amount coinRevealCost) {
  private static final BigInteger ONE_COIN = BigInteger.TEN.pow(18);

  /**
   * What some gas is worth in the asset, rounded up, or empty if that is unknown. With no coin
   * price it follows from the reveal cost, and rises in step once gas is dearer than that cost
   * allows for.
   */
  public Optional<Amount> of(long gas, BigInteger weiPerGas) {
    BigInteger used = BigInteger.valueOf(gas);
    if (!coinPrice.isZero()) {
      return Optional.of(share(coinPrice, used.multiply(weiPerGas), ONE_COIN));
    }
    if (revealCost.isZero()) {
      return Optional.empty();
    }
    BigInteger reveal = BigInteger.valueOf(GasUse.LONE_REVEAL);
    BigInteger usual = coinRevealCost.units();
    BigInteger today = reveal.multiply(weiPerGas).max(usual);
    return Optional.of(share(revealCost, used.multiply(today), reveal.multiply(usual)));
  }

  private static Amount share(Amount of, BigInteger parts, BigInteger whole) {
    return Amount.clamped(
        of.units().multiply(parts).add(whole).subtract(BigInteger.ONE).divide(whole));
  }
}
