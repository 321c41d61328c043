package io.sluice.hub.config;

import io.sluice.protocol.route.FeeTerms;
import io.sluice.protocol.rules.AssetRules;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Denomination;
import java.math.BigInteger;
import org.jspecify.annotations.Nullable;

/**
 * An asset that the node carries. The zero address is the native coin.
 *
 * @param fee what a hub charges to forward it
 * @param revealCost zero if it follows the price of gas
 * @param withdrawalFee null if it follows the price of gas, and {@link Amount#MAX} for never
 * @param coinPrice the default of the run-time setting: one whole coin, in this asset; or zero
 */
public record AssetConfig(
    Address token,
    String symbol,
    int decimals,
    FeeTerms fee,
    Amount revealCost,
    @Nullable Amount withdrawalFee,
    Amount coinPrice) {
  public static final FeeTerms DEFAULT_FEE = new FeeTerms(Amount.ZERO, 1_000);
  public static final AssetConfig ETHER = new AssetConfig(Address.ZERO, "ETH", 18, DEFAULT_FEE);

  /** Until a token has a coin price, a hub fronts none of it and submits no withdrawal. */
  public AssetConfig(Address token, String symbol, int decimals, FeeTerms fee) {
    this(token, symbol, decimals, fee, Amount.ZERO, null);
  }

  public AssetConfig(
      Address token,
      String symbol,
      int decimals,
      FeeTerms fee,
      Amount revealCost,
      @Nullable Amount withdrawalFee) {
    this(
        token,
        symbol,
        decimals,
        fee,
        revealCost,
        withdrawalFee,
        token.isZero() ? AssetRules.ONE_COIN : Amount.ZERO);
  }

  public AssetConfig withCoinPrice(Amount price) {
    return new AssetConfig(token, symbol, decimals, fee, revealCost, withdrawalFee, price);
  }

  public AssetConfig withRevealCost(Amount cost) {
    return new AssetConfig(token, symbol, decimals, fee, cost, withdrawalFee, coinPrice);
  }

  public AssetConfig withWithdrawalFee(@Nullable Amount least) {
    return new AssetConfig(token, symbol, decimals, fee, revealCost, least, coinPrice);
  }

  public AssetRules rules() {
    Amount wholeUnit = Amount.clamped(BigInteger.TEN.pow(decimals));
    return new AssetRules(token.isZero(), revealCost, withdrawalFee, wholeUnit, coinPrice);
  }

  public Denomination denomination() {
    return new Denomination(symbol, decimals);
  }
}
