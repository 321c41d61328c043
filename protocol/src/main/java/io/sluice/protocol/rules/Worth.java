package io.sluice.protocol.rules;

import io.sluice.protocol.chain.Gas;
import io.sluice.protocol.chain.GasUse;
import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import java.math.BigInteger;
import java.util.Map;

/** Compares amounts with gas. */
public record Worth(Map<Address, AssetRules> assets, Gas gas) {
  /** A plain exit is a dispute and its payout that carry no more locks than this between them. */
  private static final int FEW_LOCKS = 6;

  /** Low enough that sums of it stay within a long. */
  private static final BigInteger MOST_GAS = BigInteger.ONE.shiftLeft(50);

  GasUse use() {
    return gas.use();
  }

  AssetRules rulesOf(Address asset) {
    AssetRules rules = assets.get(asset);
    return rules == null ? AssetRules.notCarried(asset) : rules;
  }

  /** Whether the asset's worth in gas is known. A token needs a coin price or a reveal cost. */
  boolean isKnown(Address asset) {
    AssetRules rules = rulesOf(asset);
    return asset.isZero() || !rules.coinPrice().isZero() || !rules.revealCost().isZero();
  }

  /**
   * What one reveal costs in this asset. Where that is unknown, one whole token stands in, so that
   * large locks are still enforced.
   */
  Amount revealCost(Address asset) {
    return isKnown(asset) ? rulesOf(asset).revealCost(gas) : rulesOf(asset).wholeUnit();
  }

  boolean isDust(Lock lock) {
    return revealCost(lock.asset()).exceeds(lock.amount());
  }

  /** How much gas an amount would buy. */
  long inGas(Address asset, Amount amount) {
    return inGas(amount, revealCost(asset));
  }

  long inGas(Lock lock) {
    return inGas(lock.asset(), lock.amount());
  }

  long inGas(Map<Address, Amount> amounts) {
    return amounts.entrySet().stream()
        .mapToLong(entry -> inGas(entry.getKey(), entry.getValue()))
        .sum();
  }

  /**
   * Whether the amounts are worth a call that can wait, as the funds stay safe without it. Any
   * amount of unknown worth pays for a plain exit.
   */
  boolean paysFor(long gasUsed, Map<Address, Amount> amounts) {
    return inGas(amounts) >= gasUsed
        || (gasUsed <= use().startDispute() + use().payout() + FEW_LOCKS * use().perLock()
            && amounts.entrySet().stream()
                .anyMatch(entry -> !isKnown(entry.getKey()) && !entry.getValue().isZero()));
  }

  /**
   * Whether the amounts may be worth a call without which they are lost. Only today's price of gas
   * can rule the call out: a configured cost may be far above it, and a thief would keep the
   * difference.
   */
  boolean mayPayFor(long gasUsed, Map<Address, Amount> amounts) {
    return amounts.entrySet().stream()
        .anyMatch(
            entry ->
                !entry.getValue().isZero()
                    && !(entry.getKey().isZero()
                        && gas.priceOf(gasUsed).exceeds(entry.getValue())));
  }

  private long inGas(Amount amount, Amount revealCost) {
    return amount
        .units()
        .multiply(BigInteger.valueOf(use().reveal(1)))
        .divide(revealCost.units().max(BigInteger.ONE))
        .min(MOST_GAS)
        .longValue();
  }
}
