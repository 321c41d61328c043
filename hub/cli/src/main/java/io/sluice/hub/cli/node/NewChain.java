package io.sluice.hub.cli.node;

import io.sluice.hub.chain.Ledgers;
import io.sluice.hub.chain.Wallets;
import io.sluice.hub.cli.command.CommandFailure;
import io.sluice.hub.config.AssetConfig;
import io.sluice.hub.config.ChainConfig;
import io.sluice.hub.config.ChainPreset;
import io.sluice.hub.config.Coins;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.LedgerId;
import java.net.URI;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Consumer;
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
      description =
          "An ERC-20 token to carry, besides the coin and a preset's USDC. May be repeated.")
  List<Address> tokens = new ArrayList<>();

  /** A preset alone, which still needs a provider and a ledger. */
  static ChainConfig of(ChainPreset preset) {
    return ChainConfig.withDefaults(
        new LedgerId(preset.chainId(), Address.ZERO), List.of(), 0, preset.assets());
  }

  /**
   * The provider's chain with its assets, and with no ledger yet.
   *
   * @param named whether the user asked for the chain's preset
   */
  ChainConfig discover(URI url, boolean named, Consumer<String> note) {
    try (Wallets chain = Wallets.connect(url)) {
      List<AssetConfig> assets = new ArrayList<>(List.of(Coins.of(chain.chainId())));
      Optional<AssetConfig> usdc = ChainPreset.of(chain.chainId()).map(ChainPreset::usdc);
      for (Address token : new LinkedHashSet<>(tokens)) {
        assets.add(ChainPreset.asset(chain.chainId(), token, chain.denominationOf(token)));
      }
      // Bridged tokens call themselves USDC too, and the user's choice wins.
      usdc.filter(own -> assets.stream().noneMatch(a -> a.symbol().equalsIgnoreCase(own.symbol())))
          .filter(own -> carries(chain, own, named, note))
          .ifPresent(own -> assets.add(1, own));
      return ChainConfig.withDefaults(
          new LedgerId(chain.chainId(), Address.ZERO), List.of(url), 0, assets);
    }
  }

  /**
   * The chain with its ledger: the one that the user named, or else the standard one if it is
   * there.
   *
   * @param startBlock null to find it
   */
  static ChainConfig withLedger(
      ChainConfig chain,
      @Nullable Address named,
      @Nullable Long startBlock,
      Ledgers provider,
      Consumer<String> note) {
    if (named == null && !provider.hasStandardLedger()) {
      return chain;
    }
    Address ledger = Objects.requireNonNullElse(named, Ledgers.STANDARD);
    provider.requireLedger(ledger);
    if (startBlock != null && provider.startsTooLate(ledger, startBlock)) {
      throw new CommandFailure(
          "--start-block %d is after the ledger's first log: leave it out, and it is found"
              .formatted(startBlock));
    }
    return ChainConfig.withDefaults(
        new LedgerId(provider.chainId(), ledger),
        chain.rpcUrls(),
        startBlock == null ? startBlockOf(ledger, provider, note) : startBlock,
        chain.assets());
  }

  /** Block 0 is right on any chain, and only slow. */
  static long startBlockOf(Address ledger, Ledgers provider, Consumer<String> note) {
    OptionalLong found = provider.startBlock(ledger);
    if (found.isEmpty()) {
      note.accept(
          "The provider did not give the ledger's first log, so the first start reads from block 0."
              + " To shorten it, set start-block to the block that an explorer shows for the"
              + " creation of "
              + ledger
              + ".");
    }
    return found.orElse(0);
  }

  /** A local chain may have a public one's id, and none of its contracts. */
  private static boolean carries(
      Wallets chain, AssetConfig token, boolean named, Consumer<String> note) {
    try {
      chain.denominationOf(token.token());
      return true;
    } catch (RefusedException e) {
      if (e.reason() != Reason.UNKNOWN_ASSET) {
        throw e;
      }
      note.accept(
          "The provider has no %s at %s, so it is still syncing, or is not the real %s. %s"
              .formatted(
                  token.symbol(),
                  token.token(),
                  ChainPreset.describe(chain.chainId()),
                  named ? "The node starts only once it has." : "The token is left out."));
      return named;
    }
  }
}
