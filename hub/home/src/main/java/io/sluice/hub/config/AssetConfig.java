package io.sluice.hub.config;

import io.sluice.protocol.route.FeeTerms;
import io.sluice.protocol.rules.AssetRules;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Denomination;
import java.math.BigInteger;

/**
 * An asset that the node carries. The zero address is the native coin.
 *
 * @param fee what a hub charges to forward it
 */
public record AssetConfig(
    Address token,
    String symbol,
    int decimals,
    FeeTerms fee,
    Amount revealCost,
    Amount withdrawalFee) {
  /** At 10 gwei, a reveal costs about 0.0005 of the coin, and a withdrawal less than 0.002. */
  private static final Amount COIN_REVEAL_COST = Amount.of(500_000_000_000_000L);

  private static final Amount COIN_WITHDRAWAL_FEE = Amount.of(2_000_000_000_000_000L);

  public static final FeeTerms DEFAULT_FEE = new FeeTerms(Amount.ZERO, 1_000);
  public static final AssetConfig ETHER = new AssetConfig(Address.ZERO, "ETH", 18, DEFAULT_FEE);

  /**
   * A token's price is unknown, so by default a hub fronts none of it and submits no withdrawal.
   */
  public AssetConfig(Address token, String symbol, int decimals, FeeTerms fee) {
    this(
        token,
        symbol,
        decimals,
        fee,
        token.isZero() ? COIN_REVEAL_COST : Amount.ZERO,
        token.isZero() ? COIN_WITHDRAWAL_FEE : Amount.MAX);
  }

  public AssetRules rules() {
    return new AssetRules(revealCost, withdrawalFee, Amount.clamped(BigInteger.TEN.pow(decimals)));
  }

  public Denomination denomination() {
    return new Denomination(symbol, decimals);
  }
}
