package io.sluice.hub.config;

import io.sluice.protocol.route.FeeTerms;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;

/**
 * An asset that the node carries. The zero address is the native coin.
 *
 * @param fee what a hub charges to forward it
 */
public record AssetConfig(Address token, String symbol, int decimals, FeeTerms fee) {
  public static final FeeTerms DEFAULT_FEE = new FeeTerms(Amount.ZERO, 1_000);
  public static final AssetConfig ETHER = new AssetConfig(Address.ZERO, "ETH", 18, DEFAULT_FEE);

  public Denomination denomination() {
    return new Denomination(symbol, decimals);
  }
}
