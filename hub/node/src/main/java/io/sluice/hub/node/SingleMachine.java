package io.sluice.hub.node;

import akka.actor.typed.ActorSystem;
import io.sluice.hub.chain.Chain;
import io.sluice.hub.chain.Chains;
import io.sluice.hub.channel.ChannelActors;
import io.sluice.hub.channel.ChannelBehaviors;
import io.sluice.hub.channel.ChannelTraffic;
import io.sluice.hub.channel.Channels;
import io.sluice.hub.channel.DataLosses;
import io.sluice.hub.channel.OtherMachines;
import io.sluice.hub.liquidity.WaitingForwards;
import io.sluice.hub.payment.ChannelHistory;
import io.sluice.hub.refusal.PendingRefusals;
import io.sluice.hub.time.Scheduler;
import io.sluice.protocol.value.Address;
import io.sluice.wire.bus.Subscriber;
import io.sluice.wire.tcp.Endpoint;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Starts a peer, or a hub that is one machine. */
public record SingleMachine(MachineResources resources, ChannelTraffic traffic)
    implements NodeServices.Hosting {
  public static StartedMachine start(
      Teardown parts,
      MachineResources resources,
      Supplier<ActorSystem<Void>> newSystem,
      BiFunction<ActorSystem<?>, ChannelBehaviors, ChannelActors> newActors) {
    ParallelStart<ActorSystem<Void>> akka =
        new ParallelStart<>(
            own -> {
              ActorSystem<Void> system = newSystem.get();
              own.add(() -> ActorSystems.stop(system));
              return system;
            });
    ChannelParts shared;
    try {
      shared = connectChains(parts, resources);
    } finally {
      parts.add(akka);
    }
    WaitingForwards forwards = new WaitingForwards();
    PendingRefusals refusals = new PendingRefusals(resources.scheduler().clock());
    ActorSystem<Void> system = akka.await();
    ChannelHistory history = resources.openHistory(parts, shared, system);
    ChannelBehaviors behaviors =
        shared.behaviors(history, forwards, refusals, OtherMachines.NONE, resources.metrics());
    Channels channels = shared.channels(OtherMachines.NONE, newActors.apply(system, behaviors));
    SingleMachine place =
        new SingleMachine(resources, shared.traffic(channels, OtherMachines.NONE));
    NodeServices.Started started =
        new NodeServices(parts, resources, shared, channels, place)
            .start(history, forwards, refusals);
    return new StartedMachine(
        system,
        shared.chains(),
        started.methods(),
        () -> resources.health(shared.chains(), true),
        started.wire());
  }

  private static ChannelParts connectChains(Teardown parts, MachineResources resources) {
    Scheduler scheduler = resources.scheduler();
    Chains chains =
        new Chains(
            StartingChains.checked(resources).stream()
                .map(
                    chain ->
                        parts.add(
                            Chain.start(
                                chain, resources.signer(), resources.database(), scheduler)))
                .toList());
    DataLosses losses = resources.claimDatabase();
    parts.add(scheduler.repeat("storing a loss of data", Duration.ofSeconds(1), losses::store));
    return ChannelParts.read(resources, resources.transport(), chains, losses);
  }

  @Override
  public @Nullable Endpoint listen() {
    return resources.listen();
  }

  @Override
  public void stopReceiving() {
    resources.transport().close();
  }

  @Override
  public Optional<Subscriber> channelTraffic() {
    return Optional.of(traffic);
  }

  @Override
  public OtherMachines machines() {
    return OtherMachines.NONE;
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
