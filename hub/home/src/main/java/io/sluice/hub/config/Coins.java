package io.sluice.hub.config;

import io.sluice.protocol.value.Address;
import java.util.Map;
import java.util.Optional;

/** The coin that pays for gas on a chain. No provider tells its name. */
public final class Coins {
  /** Well-known chains that have no preset, and whose coin is not ether. */
  private static final Map<Long, String> SYMBOLS =
      Map.of(
          56L, "BNB",
          100L, "XDAI",
          146L, "S",
          5_000L, "MNT",
          42_220L, "CELO",
          43_114L, "AVAX",
          80_002L, "POL");

  private Coins() {}

  /** A chain's coin, or the USDC of its preset: what has a name even where no node carries it. */
  public static Optional<AssetConfig> wellKnown(long chainId, Address token) {
    return token.isZero()
        ? Optional.of(of(chainId))
        : ChainPreset.of(chainId).map(ChainPreset::usdc).filter(usdc -> usdc.token().equals(token));
  }

  /** On an unknown chain it is taken to be ether, as it is on most. */
  public static AssetConfig of(long chainId) {
    String symbol = SYMBOLS.getOrDefault(chainId, AssetConfig.ETHER.symbol());
    return ChainPreset.of(chainId)
        .map(ChainPreset::coin)
        .orElseGet(() -> new AssetConfig(Address.ZERO, symbol, 18, AssetConfig.DEFAULT_FEE));
  }
}
