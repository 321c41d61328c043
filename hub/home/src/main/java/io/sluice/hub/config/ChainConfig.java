package io.sluice.hub.config;

import io.sluice.protocol.chain.PollPace;
import io.sluice.protocol.chain.Timing;
import io.sluice.protocol.rules.AssetRules;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.LedgerId;
import java.net.URI;
import java.net.URISyntaxException;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * One chain and the ledger on it.
 *
 * @param ledger its contract is the zero address until one is deployed
 * @param rpcUrls providers in order of preference; a URL may hold a key, so none is ever logged
 *     whole
 * @param startBlock the block that the ledger was deployed in
 * @param finality when a block counts
 * @param disputeTimeout what the node proposes when it opens a channel
 * @param lockTime how long the node's own payments may stay locked
 */
public record ChainConfig(
    LedgerId ledger,
    List<URI> rpcUrls,
    long startBlock,
    Finality finality,
    Duration pollInterval,
    Timing timing,
    Duration disputeTimeout,
    Duration lockTime,
    List<AssetConfig> assets) {
  /** The times of the chain's preset, or else those for a chain with a block every 12 seconds. */
  public static ChainConfig withDefaults(
      LedgerId ledger, List<URI> rpcUrls, long startBlock, List<AssetConfig> assets) {
    ChainTimes times = ChainTimes.of(ledger.chainId());
    return new ChainConfig(
        ledger,
        rpcUrls,
        startBlock,
        times.finality(),
        /* pollInterval= */ Duration.ofSeconds(2),
        times.timing(),
        times.disputeTimeout(),
        times.lockTime(),
        assets);
  }

  /** The error never repeats the text, which may hold a key. */
  public static URI parseRpcUrl(String text) {
    String expected = "expected a URL that starts with http:// or https://";
    try {
      URI url = new URI(text);
      if (url.getHost() == null || !text.matches("https?://.*")) {
        throw new IllegalArgumentException(expected);
      }
      return url;
    } catch (URISyntaxException e) {
      throw new IllegalArgumentException(expected + ": " + e.getReason());
    }
  }

  public ChainConfig withRpcUrls(List<URI> next) {
    return new ChainConfig(
        ledger, next, startBlock, finality, pollInterval, timing, disputeTimeout, lockTime, assets);
  }

  public ChainConfig withAssets(List<AssetConfig> next) {
    return new ChainConfig(
        ledger,
        rpcUrls,
        startBlock,
        finality,
        pollInterval,
        timing,
        disputeTimeout,
        lockTime,
        next);
  }

  public PollPace pollPace() {
    return new PollPace(pollInterval, timing.staleness());
  }

  public boolean hasLedger() {
    return !ledger.contract().isZero();
  }

  public Map<Address, AssetRules> assetRules() {
    Map<Address, AssetRules> rules = new HashMap<>();
    assets.forEach(asset -> rules.put(asset.token(), asset.rules()));
    return rules;
  }

  public Optional<AssetConfig> asset(Address token) {
    return assets.stream().filter(asset -> asset.token().equals(token)).findFirst();
  }

  /**
   * False where funds would be lost for certain: at address zero, the ledger or a carried token.
   */
  public boolean canPay(Address recipient) {
    return ledger.canPay(recipient) && asset(recipient).isEmpty();
  }

  @Override
  public String toString() {
    return "ChainConfig[" + ledger + "]";
  }

  /** Whether a block of this time should count by now. */
  public boolean isPastConfirmation(Instant blockTime, Instant headTime) {
    return blockTime.plus(timing.confirmation()).isBefore(headTime);
  }
}
