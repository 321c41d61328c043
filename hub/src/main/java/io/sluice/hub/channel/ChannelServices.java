package io.sluice.hub.channel;

import io.sluice.hub.chain.Chain;
import io.sluice.hub.chain.Chains;
import io.sluice.protocol.crypto.Signer;
import io.sluice.protocol.relay.Router;
import io.sluice.protocol.route.Hop;
import io.sluice.protocol.rules.AssetRules;
import io.sluice.protocol.rules.Surroundings;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.value.Address;
import io.sluice.wire.bus.Bus;
import java.time.Clock;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/**
 * What all the channels of a node share.
 *
 * @param restores how often the node has been restored from backup
 */
public record ChannelServices(
    Signer signer,
    boolean hub,
    long restores,
    Clock clock,
    Chains chains,
    Bus bus,
    ChannelDirectory directory,
    History history) {
  Surroundings surroundingsOf(ChannelState state) {
    Chain chain = chains.get(state.params().ledger());
    Map<Address, AssetRules> assets = new HashMap<>();
    chain.config().assets().forEach(asset -> assets.put(asset.token(), asset.rules()));
    return new Surroundings(
        signer,
        chain.config().timing(),
        assets,
        hub,
        hub ? this::route : Router.NONE,
        restores,
        chain.view(),
        bus.isConnected(state.counterparty()),
        chain::revealedSecret);
  }

  private Optional<Router.Route> route(Hop hop) {
    return directory
        .bestFor(hop.node(), hop.asset())
        .flatMap(
            entry ->
                chains
                    .get(entry.row().chainId())
                    .config()
                    .asset(hop.asset().token())
                    .map(asset -> new Router.Route(entry.row().id(), asset.fee())));
  }
}
