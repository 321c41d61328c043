package io.sluice.hub.cluster;

import akka.actor.typed.ActorSystem;
import io.sluice.hub.chain.Chain;
import io.sluice.hub.chain.Chains;
import io.sluice.hub.channel.ChannelBehaviors;
import io.sluice.hub.channel.Channels;
import io.sluice.hub.channel.DataLosses;
import io.sluice.hub.channel.OtherMachines;
import io.sluice.hub.config.MachineConfig;
import io.sluice.hub.liquidity.Lender;
import io.sluice.hub.node.ChannelParts;
import io.sluice.hub.node.Foundation;
import io.sluice.hub.node.NodeServices;
import io.sluice.hub.node.StartedMachine;
import io.sluice.hub.node.Teardown;
import io.sluice.hub.payment.Recorder;
import io.sluice.hub.peer.Peers;
import io.sluice.hub.time.Scheduler;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.value.Address;
import io.sluice.wire.bus.Subscriber;
import io.sluice.wire.tcp.Endpoint;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/** Starts one machine of a cluster, and runs the node's services once it leads. */
final class Machine implements Leadership.Role, NodeServices.Place {

  private static final Duration LEAD_PATIENCE = Duration.ofSeconds(60);

  private final Foundation foundation;
  private final Members members;
  private final ClusterLinks links;
  private final List<SharedChain> sharedChains;
  private final ClusterBus bus;
  private final LeadClient leadClient;
  private final ChannelParts shared;
  private final ChannelMirror mirror;
  private final Channels channels;
  private final Teardown leadParts = new Teardown();
  private final CompletableFuture<Endpoint> wireEndpoint = new CompletableFuture<>();

  private Machine(Foundation foundation, ActorSystem<Void> system, DataLosses losses) {
    Scheduler scheduler = foundation.scheduler();
    this.foundation = foundation;
    this.members = new Members(system, scheduler, foundation.database());
    this.links = new ClusterLinks(system, scheduler, members);
    this.sharedChains =
        foundation.config().chains().stream()
            .map(chain -> new SharedChain(chain, links, scheduler.clock()))
            .toList();
    this.bus = new ClusterBus(foundation.signer().address(), foundation.transport(), links);
    this.shared = ChannelParts.read(foundation, bus, new Chains(List.copyOf(sharedChains)), losses);
    this.mirror = new ChannelMirror(links, shared.directory(), shared.pricing());
    this.leadClient =
        new LeadClient(
            links, sharedChains, foundation.database(), shared.settings(), shared.directory());
    ChannelBehaviors behaviors =
        shared.behaviors(leadClient, leadClient, mirror, foundation.metrics());
    this.channels =
        shared.channels(
            mirror, ShardedActors.start(system, behaviors, foundation.options().idleTime()));
    bus.start(shared.traffic(channels, mirror));
  }

  static StartedMachine start(Teardown parts, Foundation foundation, MachineConfig config) {
    foundation
        .config()
        .chains()
        .forEach(
            chain ->
                Chain.check(
                    chain, foundation.signer(), foundation.database(), foundation.scheduler()));
    DataLosses losses = foundation.claimDatabase();
    ActorSystem<Void> system =
        ClusterSystems.forMachine(
            foundation.database(),
            foundation.config().clusterListen(),
            config.announce(),
            foundation.signer());
    parts.add(() -> ClusterSystems.leave(system));
    Machine machine = new Machine(foundation, system, losses);
    parts.add(
        foundation
            .scheduler()
            .repeat(
                "storing a loss of data",
                Duration.ofSeconds(1),
                () -> losses.store().thenCompose(stored -> losses.reload())));

    // The lead's services stop first, while this machine can still reach the channels.
    Leadership leadership = parts.add(new Leadership(system, machine));
    leadership.failure().thenAccept(foundation.failure()::complete);
    Endpoint wire = machine.join(config);
    parts.add(machine.bus.endpoints()::leave);
    parts.add(
        new ReachabilityCheck(
            machine.links,
            foundation.database(),
            machine.sharedChains,
            foundation.failure()::complete));

    Chains chains = machine.shared.chains();
    return new StartedMachine(
        system,
        new ApiRelay(machine.links),
        () -> foundation.health(chains, machine.links.hasLead()),
        wire);
  }

  @Override
  public void takeOver() {

    shared.settings().reload().join();
    shared.losses().reload().join();
    leadClient.reloadChannels().join();
    for (SharedChain chain : sharedChains) {
      leadParts
          .add(chain)
          .lead(
              Chain.resume(
                  chain.config(),
                  foundation.signer(),
                  foundation.database(),
                  foundation.scheduler()));
    }
    Recorder recorder = foundation.recorder(shared);
    Lender lender = foundation.readLender(shared);
    LeadService leadService =
        leadParts.add(
            new LeadService(
                links, sharedChains, shared.settings(), shared.directory(), recorder, lender));
    NodeServices.Started started =
        NodeServices.start(leadParts, foundation, shared, channels, recorder, lender, this);
    leadParts.add(leadService.open(started.methods()));
  }

  /** The last write is empty: once it is done, so are all that the next lead must find. */
  @Override
  public void handOver() {
    leadParts.close();
    foundation.database().write(handle -> 0).exceptionally(failed -> 0).join();
  }

  @Override
  public Endpoint listen() {
    return wireEndpoint.join();
  }

  @Override
  public void hangUp() {
    bus.close();
  }

  @Override
  public Optional<Subscriber> channelTraffic() {
    return Optional.empty();
  }

  @Override
  public OtherMachines machines() {
    return mirror;
  }

  @Override
  public Set<Address> connected() {
    return bus.connected();
  }

  @Override
  public List<String> alarms() {
    return members.alarms();
  }

  /**
   * Gives where it listens. A machine that has not joined could serve no peer, so it takes none.
   */
  private Endpoint join(MachineConfig config) {
    Endpoint wire;
    try {
      members.join();
      wire = Objects.requireNonNull(foundation.listen());
    } catch (RuntimeException e) {
      wireEndpoint.completeExceptionally(e);
      throw e;
    }
    wireEndpoint.complete(Objects.requireNonNullElse(config.announceWire(), wire));
    members.removal().thenAccept(foundation.failure()::complete);
    leadClient.reloadChannels().join();
    links
        .scheduler
        .until(() -> links.hasLead() || foundation.failure().isDone(), LEAD_PATIENCE)
        .join();
    Optional.ofNullable(foundation.failure().getNow(null)).ifPresent(Failure::raise);
    bus.endpoints()
        .open(
            wireEndpoint.join(),
            () ->
                links
                    .scheduler
                    .background()
                    .watch(
                        "dialling known peers",
                        new Peers(
                                foundation.transport(),
                                foundation.database(),
                                links.scheduler,
                                Set::of)
                            .dialRemembered()));
    return wire;
  }
}
