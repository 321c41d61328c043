package io.sluice.hub.config;

import io.sluice.protocol.chain.Timing;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.LedgerId;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/**
 * One chain and the ledger on it.
 *
 * @param rpcUrls providers in order of preference; a URL may hold a key, so none is ever logged
 *     whole
 * @param startBlock the block that the ledger was deployed in
 * @param confirmations how many blocks must follow a block before it counts
 * @param disputeTimeout what the node proposes when it opens a channel
 * @param lockTime how long the node's own payments may stay locked
 */
public record ChainConfig(
    LedgerId ledger,
    List<URI> rpcUrls,
    long startBlock,
    int confirmations,
    Duration pollInterval,
    Timing timing,
    Duration disputeTimeout,
    Duration lockTime,
    List<AssetConfig> assets) {
  public Optional<AssetConfig> asset(Address token) {
    return assets.stream().filter(asset -> asset.token().equals(token)).findFirst();
  }

  @Override
  public String toString() {
    return "ChainConfig[" + ledger + "]";
  }
}
