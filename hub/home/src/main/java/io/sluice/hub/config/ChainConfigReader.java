package io.sluice.hub.config;

import static io.sluice.hub.config.ConfigSection.wholeNumber;
import static io.sluice.hub.config.Durations.format;

import io.sluice.protocol.route.FeeTerms;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Denomination;
import io.sluice.protocol.value.LedgerId;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** Reads one block of {@code chains}. */
final class ChainConfigReader {
  static final List<String> SETTINGS =
      List.of(
          "rpc-urls",
          "ledger",
          "start-block",
          "confirmations",
          "poll-interval",
          "confirmation-time",
          "staleness",
          "inclusion-time",
          "margin",
          "dispute-timeout",
          "lock-time",
          "assets");

  private ChainConfigReader() {}

  static ChainConfig read(ConfigSection chains, String id, PolicyConfig policy, long version) {
    chains.check(id.matches("[1-9][0-9]{0,17}"), id, "a chain is named by its id, such as 1");
    long chainId = Long.parseLong(id);
    ConfigSection chain = chains.section(id).only(SETTINGS);
    Address contract = chain.optional("ledger", Address::parse).orElse(Address.ZERO);
    ChainConfig base =
        ChainConfig.withDefaults(
            new LedgerId(chainId, contract),
            chain.list("rpc-urls", ChainConfig::parseRpcUrl),
            chain.optional("start-block", wholeNumber(0, Long.MAX_VALUE)).orElse(0L),
            assets(chain, chainId));
    ChainTimesReader reader = new ChainTimesReader(chain, policy);
    ChainTimes times = version == 1 ? reader.readFirstFormat(chainId) : reader.read(chainId);
    Duration staleness = times.timing().staleness();
    Duration poll = chain.optional("poll-interval", Durations::parse).orElse(base.pollInterval());
    chain.check(
        poll.toMillis() > 0 && poll.compareTo(staleness) < 0,
        "poll-interval",
        "must be above zero and below staleness, " + format(staleness));
    return new ChainConfig(
        base.ledger(),
        base.rpcUrls(),
        base.startBlock(),
        times.finality(),
        poll,
        times.timing(),
        times.disputeTimeout(),
        times.lockTime(),
        base.assets());
  }

  private static List<AssetConfig> assets(ConfigSection chain, long chainId) {
    List<AssetConfig> assets = new ArrayList<>();
    for (ConfigSection section : chain.sections("assets")) {
      AssetConfig asset = asset(section, chainId);
      for (AssetConfig earlier : assets) {
        section.check(
            !earlier.symbol().equalsIgnoreCase(asset.symbol()),
            "symbol",
            "another asset on this chain is already called " + earlier.symbol());
        section.check(
            !earlier.token().equals(asset.token()),
            "token",
            "already listed as " + earlier.symbol());
      }
      assets.add(asset);
    }
    chain.check(!assets.isEmpty(), "assets", "list at least one asset");
    return List.copyOf(assets);
  }

  private static AssetConfig asset(ConfigSection asset, long chainId) {
    asset.only(
        "symbol",
        "token",
        "decimals",
        "fee-flat",
        "fee-ppm",
        "coin-price",
        "reveal-cost",
        "withdrawal-fee");
    int decimals = asset.required("decimals", wholeNumber(0, Denomination.MAX_DECIMALS)).intValue();
    Denomination unit = asset.required("symbol", symbol -> new Denomination(symbol, decimals));
    Address token =
        asset.required("token", text -> text.equals("native") ? Address.ZERO : Address.parse(text));
    AssetConfig usual = ChainPreset.asset(chainId, token, unit);
    Amount coinPrice = asset.optional("coin-price", unit::parse).orElse(usual.coinPrice());
    asset.check(
        !token.isZero() || coinPrice.equals(usual.coinPrice()),
        "coin-price",
        "is for tokens: it says what one whole coin is worth in them");
    return new AssetConfig(
        token,
        unit.symbol(),
        decimals,
        new FeeTerms(
            asset.optional("fee-flat", unit::parse).orElse(AssetConfig.DEFAULT_FEE.flat()),
            asset.optionalInt("fee-ppm", FeeTerms.MAX_PPM).orElse(AssetConfig.DEFAULT_FEE.ppm())),
        asset.optional("reveal-cost", unit::parse).orElse(usual.revealCost()),
        asset
            .optional(
                "withdrawal-fee", text -> text.equals("never") ? Amount.MAX : unit.parse(text))
            .orElse(null),
        coinPrice);
  }
}
