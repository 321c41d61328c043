package io.sluice.hub.node;

import akka.actor.typed.ActorSystem;
import io.sluice.hub.chain.Chain;
import io.sluice.hub.chain.Chains;
import io.sluice.hub.channel.ChannelActors;
import io.sluice.hub.channel.ChannelDirectory;
import io.sluice.hub.channel.ChannelServices;
import io.sluice.hub.channel.ChannelTraffic;
import io.sluice.hub.channel.Channels;
import io.sluice.hub.channel.DataLosses;
import io.sluice.hub.channel.Exposure;
import io.sluice.hub.channel.HopPricing;
import io.sluice.hub.channel.Meters;
import io.sluice.hub.channel.OtherMachines;
import io.sluice.hub.channel.Relay;
import io.sluice.hub.config.NodeConfig;
import io.sluice.hub.liquidity.Lender;
import io.sluice.hub.methods.Api;
import io.sluice.hub.payment.Recorder;
import io.sluice.hub.settings.Settings;
import io.sluice.hub.time.Scheduler;
import io.sluice.hub.time.Ticker;
import io.sluice.protocol.value.Address;
import io.sluice.wire.bus.Subscriber;
import io.sluice.wire.tcp.Endpoint;
import java.time.Clock;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Starts a peer, or a hub that is one machine. */
public record LoneNode(Foundation foundation, Channels channels) implements NodeServices.Place {
  public static StartedMachine start(
      Teardown parts,
      Foundation foundation,
      Supplier<ActorSystem<Void>> newSystem,
      BiFunction<ActorSystem<?>, ChannelServices, ChannelActors> newActors) {
    NodeConfig config = foundation.config();
    Clock clock = foundation.options().clock();
    Chains chains =
        new Chains(
            config.chains().stream()
                .map(
                    chain ->
                        parts.add(
                            Chain.connect(
                                chain,
                                foundation.signer(),
                                foundation.database(),
                                Scheduler.system(clock))))
                .toList());
    DataLosses losses = foundation.claimDatabase();
    parts.add(new Ticker("check for old data", () -> losses.store().join()));
    ChannelDirectory directory = foundation.readDirectory(chains);
    Settings settings = foundation.readSettings(chains);
    Recorder recorder = foundation.recorder(chains, directory, losses);
    Lender lender = foundation.readLender(settings, chains);
    Relay relay =
        new Relay(chains, directory, settings, new HopPricing(settings, chains, clock), lender);
    ChannelServices services =
        new ChannelServices(
            foundation.signer(),
            config.hub(),
            losses,
            clock,
            chains,
            foundation.sockets(),
            directory,
            recorder,
            settings,
            relay,
            new Exposure(chains, directory, OtherMachines.NONE),
            ConcurrentHashMap.newKeySet(),
            OtherMachines.NONE,
            new Meters(foundation.metrics()));

    ActorSystem<Void> system = newSystem.get();
    parts.add(() -> ActorSystems.stop(system));
    Channels channels = new Channels(system, services, newActors.apply(system, services));
    Api.Backend backend =
        NodeServices.start(
            parts, foundation, channels, recorder, lender, new LoneNode(foundation, channels));
    return new StartedMachine(
        system, Api.serve(backend), () -> foundation.health(chains, true), backend.wire());
  }

  @Override
  public @Nullable Endpoint listen() {
    return foundation.listen();
  }

  @Override
  public void hangUp() {
    foundation.sockets().close();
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
