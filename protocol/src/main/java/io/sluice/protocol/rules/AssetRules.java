package io.sluice.protocol.rules;

import io.sluice.protocol.chain.Gas;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import java.math.BigInteger;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A node's settings for one asset, and what gas is worth in it.
 *
 * @param isCoin whether it is the chain's coin, which gas is paid in
 * @param revealCost what one reveal transaction is worth in this asset; zero if it is not set
 * @param withdrawalFee the least for which a hub submits a peer's withdrawal; null if it is not set
 * @param wholeUnit one of the asset, in base units
 * @param coinPrice of one whole coin, in the asset; zero if nobody has said
 */
public record AssetRules(
    boolean isCoin,
    Amount revealCost,
    @Nullable Amount withdrawalFee,
    Amount wholeUnit,
    Amount coinPrice) {
  /** In wei. It is also the coin's own {@code coinPrice}. */
  public static final Amount ONE_COIN = new Amount(BigInteger.TEN.pow(18));

  /** The rules for an asset that the node no longer carries: every token is worth revealing. */
  public static AssetRules notCarried(Address asset) {
    return new AssetRules(asset.isZero(), Amount.ZERO, Amount.MAX, Amount.of(1), Amount.ZERO);
  }

  public AssetRules withCoinPrice(Amount price) {
    return new AssetRules(isCoin, revealCost, withdrawalFee, wholeUnit, price);
  }

  /**
   * What this much gas costs in the asset now, rounded up. With no coin price it is a share of the
   * reveal cost, and with neither it is unknown.
   */
  public Optional<Amount> costOf(long gas, Gas today) {
    if (isCoin) {
      return Optional.of(today.priceOf(gas));
    }
    if (!coinPrice.isZero()) {
      return Optional.of(share(coinPrice, today.priceOf(gas), ONE_COIN));
    }
    return revealCost.isZero()
        ? Optional.empty()
        : Optional.of(share(revealCost, Amount.of(gas), Amount.of(today.use().reveal(1))));
  }

  /**
   * What one reveal is worth in the asset now, or zero if that is unknown. A cost that is set in
   * the coin still rises with the price of gas.
   */
  public Amount revealCost(Gas today) {
    if (isCoin) {
      return today.revealPrice().exceeds(revealCost) ? today.revealPrice() : revealCost;
    }
    return revealCost.isZero() ? share(coinPrice, today.revealPrice(), ONE_COIN) : revealCost;
  }

  /**
   * The fee that a hub names for a withdrawal, or {@link Amount#MAX} if it submits none. Unless it
   * is set, it still covers the call if gas doubles before that is sent.
   */
  public Amount askedWithdrawalFee(Gas today) {
    return withdrawalFee(2 * today.use().withdrawal(), today);
  }

  /** The least fee that a hub takes for a withdrawal, or {@link Amount#MAX} if it submits none. */
  Amount leastWithdrawalFee(Gas today) {
    return withdrawalFee(today.use().withdrawal(), today);
  }

  /** A fee that is set in the coin rises with the price of gas, unless it is zero. */
  private Amount withdrawalFee(long gas, Gas today) {
    if (withdrawalFee == null) {
      return isCoin || !coinPrice.isZero() ? costOf(gas, today).orElseThrow() : Amount.MAX;
    }
    boolean rises =
        isCoin
            && !withdrawalFee.isZero()
            && today.priceOf(today.use().withdrawal()).exceeds(withdrawalFee);
    return rises ? today.priceOf(gas) : withdrawalFee;
  }

  private static Amount share(Amount of, Amount parts, Amount whole) {
    BigInteger product = of.units().multiply(parts.units());
    return Amount.clamped(
        product.add(whole.units()).subtract(BigInteger.ONE).divide(whole.units()));
  }
}
