package io.sluice.hub.asset;

import io.sluice.hub.chain.Chain;
import io.sluice.hub.chain.Chains;
import io.sluice.hub.config.AssetConfig;
import io.sluice.hub.json.Errors;
import io.sluice.hub.settings.Setting;
import io.sluice.hub.settings.SettingState;
import io.sluice.hub.settings.Settings;
import io.sluice.persistence.node.SettingTable.Row;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.Denomination;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Adds tokens to those of the configuration file, and removes them again. Each is a setting. */
public record AddedTokens(Chains chains, Settings settings, EarlierDeposits earlier) {
  /**
   * For a token that is carried already it changes nothing, except an added one's symbol.
   *
   * @param symbol what this node calls it; null for the token's own
   */
  public CompletableFuture<?> add(Asset asset, @Nullable String symbol, String by) {
    Chain chain = chains.get(asset.ledger());
    Address token = asset.token();
    Optional<AssetConfig> known = chain.config().asset(token);
    if (known.isPresent() && (symbol == null || symbol.equals(known.get().symbol()))) {
      return CompletableFuture.completedFuture(null);
    }
    if (token.isZero() || (known.isPresent() && !isAdded(asset))) {
      throw listedInFile(asset);
    }
    return chain
        .forCaller(
            () ->
                chain
                    .denominationOf(token)
                    // Without balanceOf, no wallet could be shown and no backing checked.
                    .thenCompose(
                        own ->
                            chain.balance(token, asset.ledger().contract()).thenApply(held -> own)))
        .thenApply(
            own ->
                symbol == null
                    ? own
                    : Errors.parse(
                        "symbol", symbol, given -> new Denomination(given, own.decimals())))
        .thenCompose(
            unit ->
                settings.change(
                    by,
                    now -> List.of(rowOf(asset, unit)),
                    handle -> EarlierDeposits.store(handle, asset)))
        .thenRun(() -> earlier.read(asset));
  }

  /** Only while no channel holds any, since its locks and withdrawals need the token's terms. */
  public CompletableFuture<?> remove(Asset asset, String by) {
    String symbol = chains.asset(asset).symbol();
    if (!isAdded(asset)) {
      throw listedInFile(asset);
    }
    return earlier
        .find(asset)
        .thenCompose(
            deposits -> {
              if (!deposits.isEmpty()) {
                throw Errors.invalid(
                    "assetId",
                    "%s was deposited in channel %s: close that first, or set paused=true for the asset"
                        .formatted(symbol, deposits.get(0).channel()));
              }
              Row unset = new Row(Setting.ADDED_TOKEN.name(), Settings.scopeOf(asset, null), null);
              return settings.change(by, now -> List.of(unset)).thenRun(() -> {});
            });
  }

  private Row rowOf(Asset asset, Denomination unit) {
    for (AssetConfig other : chains.get(asset.ledger()).config().assets()) {
      if (SettingState.areAlike(other.symbol(), unit.symbol())
          && !other.token().equals(asset.token())) {
        throw Errors.invalid(
            "symbol",
            "%s is taken by %s: if %s is the token that you mean, give it another symbol"
                .formatted(other.symbol(), other.token(), asset.token()));
      }
    }
    return Setting.ADDED_TOKEN.rowAt(Settings.scopeOf(asset, null), unit);
  }

  private boolean isAdded(Asset asset) {
    return settings.now().isAdded(asset);
  }

  private static RuntimeException listedInFile(Asset asset) {
    return Errors.invalid(
        "assetId",
        asset.token().isZero()
            ? "the chain's coin is set in sluice.conf"
            : asset.token() + " is listed in sluice.conf, so change it there");
  }
}
