package io.sluice.hub.config;

import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Denomination;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Collectors;

/** What a node knows about a public chain without being told. */
@SuppressWarnings("ImmutableEnumChecker") // A family is a record of values.
public enum ChainPreset {
  ETHEREUM(
      1,
      ChainFamily.ETHEREUM,
      "0xA0b86991c6218b36c1d19D4a2e9Eb0cE3606eB48",
      "https://etherscan.io"),
  SEPOLIA(
      11_155_111,
      ChainFamily.ETHEREUM,
      "0x1c7D4B196Cb0C7B01d743Fbc6116a902379C7238",
      "https://sepolia.etherscan.io"),
  BASE(
      8_453,
      ChainFamily.OP_STACK,
      "0x833589fCD6eDb6E08f4c7C32D4f71b54bdA02913",
      "https://basescan.org"),
  BASE_SEPOLIA(
      84_532,
      ChainFamily.OP_STACK,
      "0x036CbD53842c5426634e7929541eC2318f3dCF7e",
      "https://sepolia.basescan.org"),
  OPTIMISM(
      10,
      ChainFamily.OP_STACK,
      "0x0b2C639c533813f4Aa9D7837CAf62653d097Ff85",
      "https://optimistic.etherscan.io"),
  ARBITRUM(
      42_161,
      ChainFamily.ARBITRUM,
      "0xaf88d065e77c8cC2239327C5EDb3A432268e5831",
      "https://arbiscan.io"),
  POLYGON(
      137,
      ChainFamily.POLYGON,
      "0x3c499c542cEF5E3811e1192ce70d8cC03d5c3359",
      "https://polygonscan.com");

  private final long chainId;
  private final ChainFamily family;
  private final String usdc;
  private final String explorer;

  ChainPreset(long chainId, ChainFamily family, String usdc, String explorer) {
    this.chainId = chainId;
    this.family = family;
    this.usdc = usdc;
    this.explorer = explorer;
  }

  /** Takes a name as users type it, such as base-sepolia. */
  public static ChainPreset named(String name) {
    return Arrays.stream(values())
        .filter(preset -> preset.toString().equalsIgnoreCase(name))
        .findFirst()
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    "expected one of "
                        + Arrays.stream(values())
                            .map(ChainPreset::toString)
                            .collect(Collectors.joining(", "))));
  }

  public static Optional<ChainPreset> of(long chainId) {
    return Arrays.stream(values()).filter(preset -> preset.chainId == chainId).findFirst();
  }

  /** A chain for messages: "chain 8453 (base)", or "chain 5" if it has no preset. */
  public static String describe(long chainId) {
    return "chain " + chainId + of(chainId).map(preset -> " (" + preset + ")").orElse("");
  }

  /** An asset with nothing set. It has a coin price if it is the USDC of the chain's preset. */
  public static AssetConfig asset(long chainId, Address token, Denomination unit) {
    AssetConfig plain =
        new AssetConfig(token, unit.symbol(), unit.decimals(), AssetConfig.DEFAULT_FEE);
    return of(chainId)
        .map(ChainPreset::usdc)
        .filter(known -> known.token().equals(token))
        .map(known -> plain.withCoinPrice(known.coinPrice()))
        .orElse(plain);
  }

  public long chainId() {
    return chainId;
  }

  public ChainTimes times() {
    return family.times();
  }

  Duration blockTime() {
    return family.blockTime();
  }

  /** What the chain's own outages do to a node, in sentences for the configuration file. */
  String outages() {
    return family.outages();
  }

  /** The site whose {@code /tx/HASH} shows a transaction. */
  public String explorer() {
    return explorer;
  }

  public AssetConfig coin() {
    Denomination unit = family.coin();
    return new AssetConfig(Address.ZERO, unit.symbol(), unit.decimals(), AssetConfig.DEFAULT_FEE);
  }

  /** Circle's own USDC, not a bridged one. */
  public AssetConfig usdc() {
    Denomination unit = new Denomination("USDC", 6);
    return new AssetConfig(
            Address.parse(usdc), unit.symbol(), unit.decimals(), AssetConfig.DEFAULT_FEE)
        .withCoinPrice(unit.parse(family.coinPrice().toPlainString()));
  }

  public List<AssetConfig> assets() {
    return List.of(coin(), usdc());
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
