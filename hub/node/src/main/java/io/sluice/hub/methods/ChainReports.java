package io.sluice.hub.methods;

import io.sluice.api.node.AssetInfo;
import io.sluice.api.node.ChainInfo;
import io.sluice.api.node.NodeInfo;
import io.sluice.hub.chain.Chain;
import io.sluice.hub.chain.ChainStatus;
import io.sluice.hub.chain.Chains;
import io.sluice.hub.channel.ChannelDirectory;
import io.sluice.hub.config.AssetConfig;
import io.sluice.hub.config.Finality;
import io.sluice.hub.liquidity.Liquidity;
import io.sluice.hub.settings.Setting;
import io.sluice.hub.settings.Settings;
import io.sluice.persistence.node.SettingTable;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.LedgerId;
import java.util.List;

/** A node's chains, as {@code node_info} shows them. */
public record ChainReports(
    Chains chains, Settings settings, Liquidity liquidity, ChannelDirectory directory) {

  List<ChainInfo> all(NodeInfo.Role role) {
    return chains.all().stream().map(chain -> of(chain, role)).toList();
  }

  private ChainInfo of(Chain chain, NodeInfo.Role role) {
    ChainStatus status = chain.status();
    LedgerId ledger = chain.config().ledger();
    return new ChainInfo(
        ledger.chainId(),
        ledger.contract(),
        status.headBlock(),
        status.confirmedBlock(),
        chain.config().finality() instanceof Finality.Depth depth
            ? depth.blocks()
            : Math.max(0, status.headBlock() - status.confirmedBlock()),
        chain.view().fresh(),
        chain.view().hasGas(),
        role == NodeInfo.Role.PEER && !chain.view().hasGas() && hasUnguardedChannel(ledger),
        chain.config().assets().stream().map(asset -> of(ledger, asset)).toList());
  }

  private boolean hasUnguardedChannel(LedgerId ledger) {
    return directory.index().openOn(ledger.chainId()).stream()
        .anyMatch(row -> !directory.isGuarded(row.id()));
  }

  AssetInfo of(LedgerId ledger, AssetConfig config) {
    Asset asset = new Asset(ledger, config.token());
    SettingTable.Scope scope = Settings.scopeOf(asset, null);
    return new AssetInfo(
        config.token(),
        config.symbol(),
        config.decimals(),
        settings.get(Setting.FEE_FLAT, scope),
        settings.get(Setting.FEE_PPM, scope),
        settings.get(Setting.MAX_UNSECURED, scope),
        liquidity.lent(asset));
  }
}
