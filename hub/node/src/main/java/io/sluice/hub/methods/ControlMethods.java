package io.sluice.hub.methods;

import io.sluice.api.node.AssetInfo;
import io.sluice.api.setting.AddAsset;
import io.sluice.api.setting.BanPeer;
import io.sluice.api.setting.BannedPeers;
import io.sluice.api.setting.RemoveAsset;
import io.sluice.api.setting.UnbanPeer;
import io.sluice.hub.asset.AddedTokens;
import io.sluice.hub.call.Caller;
import io.sluice.hub.chain.Chains;
import io.sluice.hub.json.Errors;
import io.sluice.hub.settings.Setting;
import io.sluice.hub.settings.SettingState;
import io.sluice.hub.settings.Settings;
import io.sluice.persistence.node.SettingTable.Row;
import io.sluice.persistence.node.SettingTable.Scope;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Asset;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;

/** Which assets the node carries, and whom it shuts out. Both are kept as settings. */
public record ControlMethods(
    Chains chains, Settings settings, AddedTokens tokens, ChainReports reports) implements Methods {
  public CompletableFuture<AssetInfo> add(AddAsset request, Caller caller) {
    Asset asset =
        new Asset(Parameters.chain(chains, request.chainId()).config().ledger(), request.assetId());
    return tokens
        .add(asset, request.symbol(), caller.grant().name())
        .thenApply(added -> reports.of(asset.ledger(), chains.asset(asset)));
  }

  public CompletableFuture<AssetInfo> remove(RemoveAsset request, Caller caller) {
    Asset asset = Parameters.asset(chains, request.chainId(), request.assetId());
    AssetInfo last = reports.of(asset.ledger(), chains.asset(asset));
    return tokens.remove(asset, caller.grant().name()).thenApply(removed -> last);
  }

  public CompletableFuture<BannedPeers> ban(BanPeer request, Caller caller) {
    return changeBanned(
        caller,
        (now, banned) -> {
          if (banned.add(request.address()) && banned.size() > Setting.PeerList.MOST) {
            throw Errors.invalid(
                "address", "at most " + Setting.PeerList.MOST + " peers can be banned");
          }
        });
  }

  public CompletableFuture<BannedPeers> unban(UnbanPeer request, Caller caller) {
    Address peer = request.address();
    return changeBanned(
        caller,
        (now, banned) -> {
          if (!banned.remove(peer) && now.refuses(peer)) {
            throw Errors.invalid(
                "address", peer + " is not banned but denied: take it out of the setting deny");
          }
        });
  }

  private CompletableFuture<BannedPeers> changeBanned(
      Caller caller, BiConsumer<SettingState, Set<Address>> edit) {
    return settings
        .change(
            caller.grant().name(),
            now -> {
              Set<Address> banned = new HashSet<>(now.get(Setting.BANNED, Scope.NODE).addresses());
              edit.accept(now, banned);
              return List.of(
                  banned.isEmpty()
                      ? new Row(Setting.BANNED.name(), Scope.NODE, null)
                      : Setting.BANNED.rowAt(Scope.NODE, new Setting.PeerList(banned)));
            })
        .thenApply(changed -> new BannedPeers(settings.get(Setting.BANNED, Scope.NODE).sorted()));
  }
}
