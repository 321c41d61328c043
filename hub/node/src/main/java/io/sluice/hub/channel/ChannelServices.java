package io.sluice.hub.channel;

import io.sluice.hub.chain.Chain;
import io.sluice.hub.chain.Chains;
import io.sluice.hub.settings.Setting;
import io.sluice.hub.settings.Settings;
import io.sluice.protocol.crypto.Signer;
import io.sluice.protocol.relay.Router;
import io.sluice.protocol.rules.NodeContext;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.ChannelId;
import io.sluice.wire.bus.Bus;
import java.time.Clock;
import java.util.Set;

/**
 * What all the channels of a node share.
 *
 * @param guarded the channels that a watchtower has
 */
public record ChannelServices(
    Signer signer,
    boolean hub,
    DataLosses losses,
    Clock clock,
    Chains chains,
    Bus bus,
    ChannelDirectory directory,
    History history,
    Settings settings,
    Relay relay,
    Exposure exposure,
    Set<ChannelId> guarded,
    OtherMachines machines,
    Meters meters) {
  NodeContext surroundingsOf(ChannelState state) {
    Chain chain = chains.get(state.params().ledger());
    return new NodeContext(
        signer,
        chain.config().timing(),
        chain.config().assetRules(),
        hub,
        hub ? relay.routerOf(state) : Router.NONE,
        exposure,
        losses.count(),
        chain.view(),
        bus.isConnected(state.counterparty()),
        guarded.contains(state.id()),
        token -> maxUnsecured(state, token),
        chain::revealedSecret);
  }

  private Amount maxUnsecured(ChannelState state, Address token) {
    return settings.get(
        Setting.MAX_UNSECURED,
        Settings.scopeOf(new Asset(state.params().ledger(), token), state.id()));
  }
}
