package io.sluice.hub.cluster;

import akka.actor.typed.ActorSystem;
import io.sluice.hub.chain.Chain;
import io.sluice.hub.chain.Chains;
import io.sluice.hub.channel.ChannelBehaviors;
import io.sluice.hub.channel.Channels;
import io.sluice.hub.channel.DataLosses;
import io.sluice.hub.channel.OtherMachines;
import io.sluice.hub.config.ChainConfig;
import io.sluice.hub.config.MachineConfig;
import io.sluice.hub.liquidity.WaitingForwards;
import io.sluice.hub.node.ChannelParts;
import io.sluice.hub.node.MachineResources;
import io.sluice.hub.node.NodeServices;
import io.sluice.hub.node.StartedMachine;
import io.sluice.hub.node.StartingChains;
import io.sluice.hub.node.Teardown;
import io.sluice.hub.payment.ChannelHistory;
import io.sluice.hub.peer.Peers;
import io.sluice.hub.refusal.PendingRefusals;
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
final class Machine implements Leadership.Role, NodeServices.Hosting {

  private static final Duration LEAD_PATIENCE = Duration.ofSeconds(60);

  private final MachineResources resources;
  private final ActorSystem<Void> system;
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

  private Machine(
      MachineResources resources,
      List<ChainConfig> chains,
      ActorSystem<Void> system,
      DataLosses losses) {
    Scheduler scheduler = resources.scheduler();
    this.resources = resources;
    this.system = system;
    this.members = new Members(system, scheduler, resources.database());
    this.links = new ClusterLinks(system, scheduler, members);
    this.sharedChains =
        chains.stream().map(chain -> new SharedChain(chain, links, scheduler.clock())).toList();
    this.bus = new ClusterBus(resources.signer().address(), resources.transport(), links);
    this.shared = ChannelParts.read(resources, bus, new Chains(List.copyOf(sharedChains)), losses);
    this.mirror = new ChannelMirror(links, shared.directory(), shared.pricing());
    this.leadClient =
        new LeadClient(
            links, sharedChains, resources.database(), shared.settings(), shared.directory());
    ChannelBehaviors behaviors =
        shared.behaviors(leadClient, leadClient, leadClient, mirror, resources.metrics());
    this.channels =
        shared.channels(
            mirror, ShardedActors.start(system, behaviors, resources.options().idleTime()));
    bus.start(shared.traffic(channels, mirror));
  }

  static StartedMachine start(Teardown parts, MachineResources resources, MachineConfig config) {
    List<ChainConfig> checked = StartingChains.checked(resources);
    DataLosses losses = resources.claimDatabase();
    ActorSystem<Void> system =
        ClusterSystems.forMachine(
            resources.database(),
            resources.config().clusterListen(),
            config.announce(),
            resources.signer());
    parts.add(() -> ClusterSystems.leave(system));
    Machine machine = new Machine(resources, checked, system, losses);
    parts.add(
        resources
            .scheduler()
            .repeat(
                "storing a loss of data",
                Duration.ofSeconds(1),
                () -> losses.store().thenCompose(stored -> losses.reload())));

    // The lead's services stop first, while this machine can still reach the channels.
    Leadership leadership = parts.add(new Leadership(system, machine));
    leadership.failure().thenAccept(resources.failure()::complete);
    Endpoint wire = machine.join(config);
    parts.add(machine.bus.endpoints()::leave);
    parts.add(
        new ReachabilityCheck(
            machine.links,
            resources.database(),
            machine.sharedChains,
            resources.failure()::complete));

    Chains chains = machine.shared.chains();
    return new StartedMachine(
        system,
        chains,
        new ApiRelay(machine.links),
        () -> resources.health(chains, machine.links.hasLead()),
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
                  chain.config(), resources.signer(), resources.database(), resources.scheduler()));
    }
    ChannelHistory history = resources.openHistory(leadParts, shared, system);
    WaitingForwards forwards = new WaitingForwards();
    PendingRefusals refusals = new PendingRefusals(resources.scheduler().clock());
    LeadService leadService =
        leadParts.add(
            new LeadService(
                links,
                sharedChains,
                shared.settings(),
                shared.directory(),
                history,
                forwards,
                refusals));
    NodeServices.Started started =
        new NodeServices(leadParts, resources, shared, channels, this)
            .start(history, forwards, refusals);
    leadParts.add(leadService.open(started.methods()));
  }

  /** The last write is empty: once it is done, so are all that the next lead must find. */
  @Override
  public void handOver() {
    leadParts.close();
    resources.database().write(handle -> 0).exceptionally(failed -> 0).join();
  }

  @Override
  public Endpoint listen() {
    return wireEndpoint.join();
  }

  @Override
  public void stopReceiving() {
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
      wire = Objects.requireNonNull(resources.listen());
    } catch (RuntimeException e) {
      wireEndpoint.completeExceptionally(e);
      throw e;
    }
    wireEndpoint.complete(Objects.requireNonNullElse(config.announceWire(), wire));
    members.removal().thenAccept(resources.failure()::complete);
    leadClient.reloadChannels().join();
    links
        .scheduler
        .until(() -> links.hasLead() || resources.failure().isDone(), LEAD_PATIENCE)
        .join();
    Optional.ofNullable(resources.failure().getNow(null)).ifPresent(Failure::raise);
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
                                resources.transport(),
                                resources.database(),
                                links.scheduler,
                                Set::of)
                            .dialRemembered()));
    return wire;
  }
}
