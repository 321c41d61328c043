package io.sluice.hub.node;

import akka.actor.typed.ActorSystem;
import io.sluice.hub.api.Api;
import io.sluice.hub.chain.Chain;
import io.sluice.hub.chain.Chains;
import io.sluice.hub.channel.ChannelDirectory;
import io.sluice.hub.channel.ChannelServices;
import io.sluice.hub.channel.ChannelTraffic;
import io.sluice.hub.channel.Channels;
import io.sluice.hub.channel.DataLosses;
import io.sluice.hub.channel.Exposure;
import io.sluice.hub.channel.Meters;
import io.sluice.hub.channel.OtherMachines;
import io.sluice.hub.channel.Relay;
import io.sluice.hub.channel.Tariff;
import io.sluice.hub.channel.Ticker;
import io.sluice.hub.config.Endpoint;
import io.sluice.hub.config.NodeConfig;
import io.sluice.hub.liquidity.Lender;
import io.sluice.hub.payment.Recorder;
import io.sluice.hub.settings.Settings;
import io.sluice.protocol.value.Address;
import io.sluice.wire.bus.Subscriber;
import java.time.Clock;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Starts a peer, or a hub that is one machine. */
record LoneNode(Core core, Channels channels) implements Duties.Place {
  static Service start(Teardown parts, Core core) {
    NodeConfig config = core.config();
    Clock clock = core.options().clock();
    Chains chains =
        new Chains(
            config.chains().stream()
                .map(
                    chain -> parts.add(Chain.connect(chain, core.signer(), core.database(), clock)))
                .toList());
    DataLosses losses = core.claimDatabase();
    parts.add(new Ticker("check for old data", () -> losses.store().join()));
    ChannelDirectory directory = core.readDirectory(chains);
    Settings settings = core.readSettings(chains);
    Recorder recorder = core.recorder(chains, directory, losses);
    Lender lender = core.readLender(settings, chains);
    Relay relay =
        new Relay(chains, directory, settings, new Tariff(settings, chains, clock), lender);
    ChannelServices services =
        new ChannelServices(
            core.signer(),
            config.hub(),
            losses,
            clock,
            chains,
            core.sockets(),
            directory,
            recorder,
            settings,
            relay,
            new Exposure(chains, directory, OtherMachines.NONE),
            ConcurrentHashMap.newKeySet(),
            OtherMachines.NONE,
            new Meters(core.metrics()));

    ActorSystem<Void> system =
        config.hub()
            ? ActorSystems.forLoneHub(core.database(), config.clusterListen())
            : ActorSystems.forPeer(core.database(), core.failure());
    parts.add(() -> ActorSystems.stop(system));
    Channels channels =
        config.hub()
            ? Channels.sharded(system, services, core.options().idleTime())
            : Channels.local(system, services);
    Api.Backend backend =
        Duties.start(parts, core, channels, recorder, lender, new LoneNode(core, channels));
    return new Service(system, Api.serve(backend), () -> core.health(chains, true), backend.wire());
  }

  @Override
  public @Nullable Endpoint listen() {
    return core.listen();
  }

  @Override
  public void hangUp() {
    core.sockets().close();
  }

  @Override
  public Optional<Subscriber> channelTraffic() {
    return Optional.of(new ChannelTraffic(channels, OtherMachines.NONE));
  }

  @Override
  public Set<Address> connected() {
    return Set.of();
  }

  @Override
  public List<String> alarms() {
    return List.of();
  }
}
