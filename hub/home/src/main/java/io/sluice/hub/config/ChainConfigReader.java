package io.sluice.hub.config;

import static io.sluice.hub.config.ConfigSection.wholeNumber;
import static io.sluice.hub.config.Durations.format;

import io.sluice.protocol.chain.Timing;
import io.sluice.protocol.route.FeeTerms;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Denomination;
import io.sluice.protocol.value.LedgerId;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** Reads one block of {@code chains}, and refuses times that would put funds at risk. */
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

  static ChainConfig read(ConfigSection chains, String id, PolicyConfig policy) {
    chains.check(id.matches("[1-9][0-9]{0,17}"), id, "a chain is named by its id, such as 1");
    ConfigSection chain = chains.section(id).only(SETTINGS);
    Address contract = chain.optional("ledger", Address::parse).orElse(Address.ZERO);
    ChainConfig base =
        ChainConfig.withDefaults(
            new LedgerId(Long.parseLong(id), contract),
            chain.list("rpc-urls", ChainConfig::parseRpcUrl),
            chain.optional("start-block", wholeNumber(0, Long.MAX_VALUE)).orElse(0L),
            assets(chain));
    chain.check(!base.rpcUrls().isEmpty(), "rpc-urls", "name at least one provider");
    ChainConfig config =
        new ChainConfig(
            base.ledger(),
            base.rpcUrls(),
            base.startBlock(),
            chain.optional("confirmations", Finality::parse).orElse(base.finality()),
            chain.optional("poll-interval", Durations::parse).orElse(base.pollInterval()),
            new Timing(
                chain.wholeSeconds("margin", base.timing().margin()),
                chain.wholeSeconds("confirmation-time", base.timing().confirmation()),
                chain.wholeSeconds("staleness", base.timing().staleness()),
                chain.wholeSeconds("inclusion-time", base.timing().inclusion())),
            chain.wholeSeconds("dispute-timeout", base.disputeTimeout()),
            chain.wholeSeconds("lock-time", base.lockTime()),
            base.assets());
    checkTimes(chain, config, policy);
    return config;
  }

  private static void checkTimes(ConfigSection chain, ChainConfig config, PolicyConfig policy) {
    Timing timing = config.timing();
    Duration poll = config.pollInterval();
    Duration timeout = config.disputeTimeout();
    chain.check(
        poll.toMillis() > 0 && poll.compareTo(timing.staleness()) < 0,
        "poll-interval",
        "must be above zero and below staleness, " + format(timing.staleness()));
    chain.check(!timing.inclusion().isZero(), "inclusion-time", "must be above zero");

    Duration reveal = timing.staleness().plus(timing.inclusion());
    chain.check(
        timing.margin().compareTo(reveal) >= 0,
        "margin",
        "must be at least %s (staleness + inclusion-time), or a secret could reach the chain late"
            .formatted(format(reveal)));
    chain.check(
        timeout.compareTo(timing.minDisputeTimeout()) >= 0,
        "dispute-timeout",
        "must be at least %s (staleness + confirmation-time + inclusion-time), to answer a dispute"
            .formatted(format(timing.minDisputeTimeout())));
    chain.check(
        timeout.compareTo(policy.maxDisputeTimeout()) <= 0,
        "dispute-timeout",
        "must be at most policy.max-dispute-timeout, " + format(policy.maxDisputeTimeout()));

    Duration oneHop = timing.hopGap().plus(timing.margin());
    chain.check(
        config.lockTime().compareTo(oneHop) > 0,
        "lock-time",
        "must be above %s (twice the margin + confirmation-time), to cross a hub"
            .formatted(format(oneHop)));
    Duration longestLock = timeout.multipliedBy(3).dividedBy(4);
    chain.check(
        config.lockTime().compareTo(longestLock) <= 0,
        "lock-time",
        "must be at most %s (three quarters of dispute-timeout)".formatted(format(longestLock)));
  }

  private static List<AssetConfig> assets(ConfigSection chain) {
    List<AssetConfig> assets = new ArrayList<>();
    for (ConfigSection section : chain.sections("assets")) {
      AssetConfig asset = asset(section);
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

  private static AssetConfig asset(ConfigSection asset) {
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
    AssetConfig usual = new AssetConfig(token, unit.symbol(), decimals, AssetConfig.DEFAULT_FEE);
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
