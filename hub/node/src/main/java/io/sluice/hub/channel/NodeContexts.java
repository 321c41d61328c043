package io.sluice.hub.channel;

import io.sluice.hub.chain.Chain;
import io.sluice.hub.chain.Chains;
import io.sluice.hub.settings.Setting;
import io.sluice.hub.settings.Settings;
import io.sluice.protocol.relay.Router;
import io.sluice.protocol.rules.NodeContext;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;

/** Tells a channel's rules what they need to know of the rest of the node. */
public record NodeContexts(
    LocalNode local,
    Chains chains,
    ChannelDirectory directory,
    Settings settings,
    DataLosses losses,
    Relay relay,
    Exposure exposure) {

  NodeContext of(ChannelState state) {
    Chain chain = chains.get(state.params().ledger());
    return new NodeContext(
        local.signer(),
        chain.config().timing(),
        chain.config().assetRules(),
        local.hub(),
        local.hub() ? relay.routerOf(state) : Router.NONE,
        exposure,
        losses.count(),
        chain.view(),
        local.isConnected(state.counterparty()),
        directory.isGuarded(state.id()),
        token -> maxUnsecured(state, token),
        token ->
            settings
                .now()
                .restrictionOf(
                    state.counterparty(), state.params().ledger().chainId(), token, state.id()),
        chain::revealedSecret);
  }

  /** Whether the node has found its data to be old since the channel last decided. */
  boolean mustFreeze(ChannelState state) {
    return state.lifecycle().restores() < losses.count();
  }

  private Amount maxUnsecured(ChannelState state, Address token) {
    return settings.get(
        Setting.MAX_UNSECURED,
        Settings.scopeOf(new Asset(state.params().ledger(), token), state.id()));
  }
}
