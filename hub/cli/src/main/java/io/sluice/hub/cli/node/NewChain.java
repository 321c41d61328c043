package io.sluice.hub.cli.node;

import io.sluice.hub.chain.Wallets;
import io.sluice.hub.config.AssetConfig;
import io.sluice.hub.config.ChainConfig;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Denomination;
import io.sluice.protocol.value.LedgerId;
import java.net.URI;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** A chain to add to a node's settings. Its id and its tokens' symbols come from the provider. */
final class NewChain {
  @Option(
      names = "--rpc-url",
      paramLabel = "URL",
      description = "An Ethereum JSON-RPC provider of the chain.")
  @Nullable URI rpcUrl;

  @Option(
      names = "--token",
      paramLabel = "ADDRESS",
      description = "An ERC-20 token to carry, besides the native coin. May be repeated.")
  List<Address> tokens = new ArrayList<>();

  /** The zero address stands for a ledger that is yet to be deployed. */
  ChainConfig discover(URI url, Address ledger, long startBlock) {
    try (Wallets chain = Wallets.connect(url)) {
      List<AssetConfig> assets = new ArrayList<>(List.of(AssetConfig.ETHER));
      for (Address token : new LinkedHashSet<>(tokens)) {
        Denomination unit = chain.denominationOf(token);
        assets.add(new AssetConfig(token, unit.symbol(), unit.decimals(), AssetConfig.DEFAULT_FEE));
      }
      return ChainConfig.withDefaults(
          new LedgerId(chain.chainId(), ledger), List.of(url), startBlock, assets);
    }
  }
}
