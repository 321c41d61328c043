package io.sluice.hub.config;

import io.sluice.protocol.route.FeeTerms;
import io.sluice.protocol.rules.AssetRules;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;

/**
 * An asset that the node carries. The zero address is the native coin.
 *
 * @param fee what a hub charges to forward it
 */
public record AssetConfig(
    Address token, String symbol, int decimals, FeeTerms fee, AssetRules rules) {
  /**
   * A token's price is unknown, so by default every lock is revealed and no withdrawal is
   * submitted.
   */
  private static final AssetRules TOKEN_RULES =
      new AssetRules(Amount.ZERO, Amount.ZERO, Amount.MAX);

  /** At 10 gwei, a reveal costs about 0.0005 of the coin, and a withdrawal less than 0.002. */
  private static final AssetRules COIN_RULES =
      new AssetRules(
          Amount.of(500_000_000_000_000L),
          Amount.of(50_000_000_000_000_000L),
          Amount.of(2_000_000_000_000_000L));

  public static final FeeTerms DEFAULT_FEE = new FeeTerms(Amount.ZERO, 1_000);
  public static final AssetConfig ETHER = new AssetConfig(Address.ZERO, "ETH", 18, DEFAULT_FEE);

  /** With the default rules. */
  public AssetConfig(Address token, String symbol, int decimals, FeeTerms fee) {
    this(token, symbol, decimals, fee, defaultRules(token));
  }

  static AssetRules defaultRules(Address token) {
    return token.isZero() ? COIN_RULES : TOKEN_RULES;
  }

  public Denomination denomination() {
    return new Denomination(symbol, decimals);
  }
}
