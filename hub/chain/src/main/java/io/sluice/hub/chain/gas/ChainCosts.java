package io.sluice.hub.chain.gas;

import io.sluice.protocol.chain.GasUse;
import java.math.BigInteger;
import java.util.function.ToLongFunction;

/**
 * What the node's calls take on one chain.
 *
 * @param execution their gas, without a rollup's fees
 * @param sizes their compressed bytes
 */
public record ChainCosts(GasUse execution, GasUse sizes, RollupFees fees) {
  static final ChainCosts UNKNOWN = new ChainCosts(GasUse.UNKNOWN, GasUse.UNKNOWN, RollupFees.NONE);

  /** Low enough that the sum over many thousands of locks stays within a long. */
  private static final BigInteger MOST_GAS = BigInteger.ONE.shiftLeft(40);

  /** The table for the rules: a rollup's fees count as the gas that they buy at this price. */
  public GasUse at(BigInteger weiPerGas) {
    BigInteger flat = fees.perTransaction();
    return new GasUse(
        total(GasUse::revealCall, flat, weiPerGas),
        total(GasUse::perSecret, BigInteger.ZERO, weiPerGas),
        total(GasUse::startDispute, flat, weiPerGas),
        total(GasUse::answerDispute, flat, weiPerGas),
        total(GasUse::payout, flat, weiPerGas),
        total(GasUse::withdrawal, flat, weiPerGas),
        total(GasUse::perLock, BigInteger.ZERO, weiPerGas),
        total(GasUse::deposit, flat.shiftLeft(1), weiPerGas),
        total(GasUse::transfer, flat, weiPerGas),
        total(GasUse::plain, flat, weiPerGas));
  }

  private long total(ToLongFunction<GasUse> row, BigInteger flat, BigInteger weiPerGas) {
    long gas = row.applyAsLong(execution);
    BigInteger beside = flat.add(fees.of(gas, row.applyAsLong(sizes)));
    return RollupFees.divideUp(beside, weiPerGas.max(BigInteger.ONE))
        .add(BigInteger.valueOf(gas))
        .min(MOST_GAS)
        .longValueExact();
  }
}
