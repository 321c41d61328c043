package io.sluice.protocol.liquidity;

import io.sluice.protocol.chain.Timing;
import io.sluice.protocol.value.Amount;
import java.math.BigInteger;
import java.time.Duration;

/**
 * What the operator and the price of gas say of one channel, or of a whole asset.
 *
 * @param target how much is deposited beyond what a payment lacks; zero for no deposits
 * @param gasCost of one deposit or withdrawal, in the asset; zero if that is unknown
 * @param wholeUnit one of the asset
 */
public record LiquidityTerms(
    BigInteger budget,
    BigInteger target,
    long channelPercent,
    Duration idleTime,
    long feePpm,
    long capacityFeePpm,
    long payerSharePercent,
    BigInteger gasCost,
    BigInteger wholeUnit,
    Timing timing) {
  private static final long MILLION = 1_000_000;

  /** So that gas takes a twentieth at most. */
  private static final int LEAST_IN_GAS_COSTS = 20;

  /** The target of an operator who has set only a budget. */
  public static BigInteger usualTarget(BigInteger budget) {
    return Units.share(budget, 1, 100).max(budget.min(BigInteger.ONE));
  }

  public boolean lends() {
    return budget.signum() > 0 && target.signum() > 0;
  }

  /** What one channel may hold ahead of its payments. */
  BigInteger channelShare() {
    return Units.share(budget, channelPercent, 100);
  }

  /** The amount whose fees pay for one transaction. */
  BigInteger worthATransaction() {
    if (gasCost.signum() == 0) {
      return Units.share(target, 1, 4).max(BigInteger.ONE);
    }
    return feePpm == 0 ? Amount.MAX.units() : Units.share(gasCost, MILLION, feePpm);
  }

  /** The least that is ever moved. */
  BigInteger leastMove() {
    return Units.times(gasCost, LEAST_IN_GAS_COSTS).max(BigInteger.ONE);
  }

  /** The least that is taken back when no payment waits for it. */
  BigInteger leastReturn() {
    return gasCost.signum() == 0 && target.signum() == 0
        ? wholeUnit
        : leastMove().max(Units.share(target, 1, 2));
  }

  /** What the hub must hold for one payer to lock this much. */
  BigInteger toReceive(BigInteger amount) {
    return Units.times(amount, 100)
        .add(BigInteger.valueOf(payerSharePercent - 1))
        .divide(BigInteger.valueOf(payerSharePercent));
  }

  /** A circle must cost less than two transactions, and no more than the amount earns. */
  BigInteger mostForCircle(BigInteger amount) {
    return Units.share(amount, feePpm, MILLION)
        .min(Units.less(Units.times(gasCost, 2), BigInteger.ONE));
  }

  /** The gas in and out, and a rent. */
  BigInteger feeForCapacity(BigInteger amount) {
    return Units.times(gasCost, 2)
        .add(Units.share(amount, capacityFeePpm, MILLION))
        .max(BigInteger.ONE);
  }

  /** After this long away, a party that holds the hub's funds is reported. */
  Duration patience() {
    return idleTime.dividedBy(7);
  }
}
