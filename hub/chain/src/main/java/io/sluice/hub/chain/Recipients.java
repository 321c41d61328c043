package io.sluice.hub.chain;

import io.sluice.hub.config.AssetConfig;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** Tries out an address before the node agrees to pay it later. */
public final class Recipients {
  private Recipients() {}

  /** Says which of the assets it refuses, if any. It fails if the chain is out of reach. */
  public static CompletableFuture<Optional<String>> faultOf(
      Address recipient, Chain chain, List<AssetConfig> assets) {
    List<CompletableFuture<Optional<String>>> trials =
        assets.stream().map(asset -> faultOf(recipient, chain, asset)).toList();
    return CompletableFuture.allOf(trials.toArray(CompletableFuture<?>[]::new))
        .thenApply(done -> trials.stream().flatMap(trial -> trial.join().stream()).findFirst());
  }

  private static CompletableFuture<Optional<String>> faultOf(
      Address recipient, Chain chain, AssetConfig asset) {
    String fault = recipient + " does not take " + asset.symbol() + " from the ledger";
    return chain
        .forCaller(() -> chain.isRefused(asset.token(), Amount.of(1), recipient))
        .thenApply(refused -> refused ? Optional.of(fault) : Optional.empty());
  }
}
