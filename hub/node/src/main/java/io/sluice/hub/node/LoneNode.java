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
import io.sluice.hub.config.NodeConfig;
import io.sluice.hub.liquidity.Lender;
import io.sluice.hub.payment.Recorder;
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
public record LoneNode(Foundation foundation, ChannelTraffic traffic)
    implements NodeServices.Place {
  public static StartedMachine start(
      Teardown parts,
      Foundation foundation,
      Supplier<ActorSystem<Void>> newSystem,
      BiFunction<ActorSystem<?>, ChannelBehaviors, ChannelActors> newActors) {
    NodeConfig config = foundation.config();
    Scheduler scheduler = foundation.scheduler();
    Chains chains =
        new Chains(
            config.chains().stream()
                .map(
                    chain ->
                        parts.add(
                            Chain.connect(
                                chain, foundation.signer(), foundation.database(), scheduler)))
                .toList());
    DataLosses losses = foundation.claimDatabase();
    parts.add(scheduler.repeat("storing a loss of data", Duration.ofSeconds(1), losses::store));
    ChannelParts shared = ChannelParts.read(foundation, foundation.transport(), chains, losses);
    Recorder recorder = foundation.recorder(shared);
    Lender lender = foundation.readLender(shared);
    ChannelBehaviors behaviors =
        shared.behaviors(recorder, lender, OtherMachines.NONE, foundation.metrics());
    ActorSystem<Void> system = newSystem.get();
    parts.add(() -> ActorSystems.stop(system));
    Channels channels = shared.channels(OtherMachines.NONE, newActors.apply(system, behaviors));
    LoneNode place = new LoneNode(foundation, shared.traffic(channels, OtherMachines.NONE));
    NodeServices.Started started =
        NodeServices.start(parts, foundation, shared, channels, recorder, lender, place);
    return new StartedMachine(
        system, started.methods(), () -> foundation.health(chains, true), started.wire());
  }

  @Override
  public @Nullable Endpoint listen() {
    return foundation.listen();
  }

  @Override
  public void hangUp() {
    foundation.transport().close();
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
