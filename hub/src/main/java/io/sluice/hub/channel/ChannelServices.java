package io.sluice.hub.channel;

import io.sluice.hub.chain.Chain;
import io.sluice.hub.chain.Chains;
import io.sluice.hub.config.AssetConfig;
import io.sluice.hub.settings.Setting;
import io.sluice.hub.settings.Settings;
import io.sluice.protocol.chain.ChainView;
import io.sluice.protocol.crypto.Signer;
import io.sluice.protocol.relay.Router;
import io.sluice.protocol.rules.AssetRules;
import io.sluice.protocol.rules.Surroundings;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.ChannelId;
import io.sluice.wire.bus.Bus;
import java.time.Clock;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;

/**
 * What all the channels of a node share.
 *
 * @param restores how often the node has been restored from backup
 * @param guarded the channels that a watchtower has
 */
public record ChannelServices(
    Signer signer,
    boolean hub,
    long restores,
    Clock clock,
    Chains chains,
    Bus bus,
    ChannelDirectory directory,
    History history,
    Settings settings,
    Relay relay,
    Set<ChannelId> guarded,
    OtherMachines machines,
    Meters meters) {
  Surroundings surroundingsOf(ChannelState state) {
    Chain chain = chains.get(state.params().ledger());
    ChainView view = chain.view();
    boolean unsecured = !view.hasGas() && !guarded.contains(state.id());
    Map<Address, AssetRules> assets = new HashMap<>();
    for (AssetConfig asset : chain.config().assets()) {
      assets.put(
          asset.token(),
          unsecured
              ? asset.rules().withUnsecuredLimit(maxUnsecured(state, asset.token()))
              : asset.rules());
    }
    return new Surroundings(
        signer,
        chain.config().timing(),
        assets,
        hub,
        hub ? relay.routerOf(state) : Router.NONE,
        restores,
        view,
        bus.isConnected(state.counterparty()),
        chain::revealedSecret);
  }

  private Amount maxUnsecured(ChannelState state, Address token) {
    return settings.get(
        Setting.MAX_UNSECURED,
        Settings.scopeOf(new Asset(state.params().ledger(), token), state.id()));
  }
}
