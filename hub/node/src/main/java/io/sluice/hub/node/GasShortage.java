package io.sluice.hub.node;

import io.sluice.hub.chain.Chain;
import io.sluice.hub.chain.Chains;
import io.sluice.hub.channel.ChannelDirectory;
import io.sluice.hub.channel.ChannelIndex;
import io.sluice.hub.channel.LocalNode;
import io.sluice.hub.settings.Setting;
import io.sluice.hub.settings.Settings;
import io.sluice.hub.tower.Watchtower;
import io.sluice.persistence.node.SettingTable;
import io.sluice.protocol.state.ChannelStatus;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Says that gas is short where that matters. A peer may well have none, and leave all to its hub.
 */
final class GasShortage {
  private static final Logger LOG = LoggerFactory.getLogger(GasShortage.class);

  private final LocalNode local;
  private final Chains chains;
  private final Settings settings;
  private final ChannelDirectory directory;
  private final Watchtower tower;
  private final AtomicBoolean warned = new AtomicBoolean();

  GasShortage(
      LocalNode local,
      Chains chains,
      Settings settings,
      ChannelDirectory directory,
      Watchtower tower) {
    this.local = local;
    this.chains = chains;
    this.settings = settings;
    this.directory = directory;
    this.tower = tower;
  }

  List<String> alarms() {
    List<String> alarms =
        chains.all().stream()
            .flatMap(chain -> chain.status().noGas().filter(lack -> needsGas(chain)).stream())
            .toList();
    if (!warned.getAndSet(!alarms.isEmpty())) {
      alarms.forEach(LOG::warn);
    }
    return alarms;
  }

  private boolean needsGas(Chain chain) {
    ChannelIndex.Filter disputed =
        new ChannelIndex.Filter(ChannelStatus.DISPUTED, chain.config().ledger().chainId(), "");
    return local.hub()
        || tower.count() > 0
        || !settings.get(Setting.WATCHTOWER_CLIENTS, SettingTable.Scope.NODE).addresses().isEmpty()
        || directory.index().page(disputed, null, 1).total() > 0;
  }
}
