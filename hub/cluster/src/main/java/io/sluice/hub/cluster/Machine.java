package io.sluice.hub.cluster;

import akka.actor.typed.ActorSystem;
import io.sluice.hub.chain.Chain;
import io.sluice.hub.chain.Chains;
import io.sluice.hub.channel.ChannelDirectory;
import io.sluice.hub.channel.ChannelServices;
import io.sluice.hub.channel.ChannelTraffic;
import io.sluice.hub.channel.Channels;
import io.sluice.hub.channel.DataLosses;
import io.sluice.hub.channel.Exposure;
import io.sluice.hub.channel.HopPricing;
import io.sluice.hub.channel.Meters;
import io.sluice.hub.channel.Relay;
import io.sluice.hub.config.MachineConfig;
import io.sluice.hub.liquidity.Lender;
import io.sluice.hub.methods.Api;
import io.sluice.hub.node.Foundation;
import io.sluice.hub.node.NodeServices;
import io.sluice.hub.node.StartedMachine;
import io.sluice.hub.node.Teardown;
import io.sluice.hub.payment.Recorder;
import io.sluice.hub.peer.Peers;
import io.sluice.hub.settings.Settings;
import io.sluice.hub.time.Faults;
import io.sluice.hub.time.Polling;
import io.sluice.hub.time.Scheduler;
import io.sluice.hub.time.Ticker;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.value.Address;
import io.sluice.wire.bus.Subscriber;
import io.sluice.wire.tcp.Endpoint;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;

/** Starts one machine of a cluster, and takes over the duties when its turn comes. */
final class Machine implements Leadership.Office, NodeServices.Place {

  private static final Duration LEAD_PATIENCE = Duration.ofSeconds(60);

  private final Foundation foundation;
  private final Members members;
  private final ClusterLinks links;
  private final List<SharedChain> sharedChains;
  private final ClusterBus bus;
  private final LeadClient leadClient;
  private final Channels channels;
  private final Teardown duties = new Teardown();
  private final CompletableFuture<Endpoint> door = new CompletableFuture<>();

  private Machine(Foundation foundation, ActorSystem<Void> system, DataLosses losses) {
    Clock clock = foundation.options().clock();
    this.foundation = foundation;
    this.members = new Members(system, foundation.database());
    this.links = new ClusterLinks(system, members);
    this.sharedChains =
        foundation.config().chains().stream()
            .map(chain -> new SharedChain(chain, links, clock))
            .toList();
    this.bus = new ClusterBus(foundation.signer().address(), foundation.sockets(), links);
    Chains chains = new Chains(List.copyOf(sharedChains));
    ChannelDirectory directory = foundation.readDirectory(chains);
    Settings settings = foundation.readSettings(chains);
    HopPricing pricing = new HopPricing(settings, chains, clock);
    ChannelMirror mirror = new ChannelMirror(links, directory, pricing);
    this.leadClient =
        new LeadClient(links, sharedChains, foundation.database(), settings, directory);
    Relay relay = new Relay(chains, directory, settings, pricing, leadClient);
    ChannelServices services =
        new ChannelServices(
            foundation.signer(),
            true,
            losses,
            clock,
            chains,
            bus,
            directory,
            leadClient,
            settings,
            relay,
            new Exposure(chains, directory, mirror),
            ConcurrentHashMap.newKeySet(),
            mirror,
            new Meters(foundation.metrics()));
    this.channels =
        new Channels(
            system,
            services,
            ShardedActors.start(system, services, foundation.options().idleTime()));
    bus.start(new ChannelTraffic(channels, mirror));
  }

  static StartedMachine start(Teardown parts, Foundation foundation, MachineConfig config) {
    foundation
        .config()
        .chains()
        .forEach(
            chain ->
                Chain.check(chain, foundation.signer(), foundation.database(), Scheduler.system()));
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
        new Ticker(
            "check for old data",
            () -> losses.store().thenCompose(stored -> losses.reload()).join()));

    // The duties stop first, while this machine can still reach the channels.
    Leadership leadership = parts.add(new Leadership(system, machine));
    leadership.failure().thenAccept(foundation.failure()::complete);
    Endpoint wire = machine.join(config);
    parts.add(machine.bus.doors()::leave);
    parts.add(
        new ReachabilityCheck(
            machine.links,
            foundation.database(),
            machine.sharedChains,
            foundation.options().clock(),
            foundation.failure()::complete));

    Chains chains = machine.channels.services().chains();
    return new StartedMachine(
        system,
        new ApiRelay(machine.links),
        () -> foundation.health(chains, machine.links.hasLead()),
        wire);
  }

  @Override
  public void takeOver() {
    ChannelServices services = channels.services();
    services.settings().reload().join();
    services.losses().reload().join();
    leadClient.reloadChannels().join();
    for (SharedChain chain : sharedChains) {
      duties
          .add(chain)
          .lead(
              Chain.resume(
                  chain.config(),
                  foundation.signer(),
                  foundation.database(),
                  Scheduler.system(foundation.options().clock())));
    }
    Recorder recorder =
        foundation.recorder(services.chains(), services.directory(), services.losses());
    Lender lender = foundation.readLender(services.settings(), services.chains());
    LeadService leadService =
        duties.add(new LeadService(links, sharedChains, services, recorder, lender));
    Api.Backend backend = NodeServices.start(duties, foundation, channels, recorder, lender, this);
    duties.add(leadService.open(Api.serve(backend)));
  }

  /** The last write is empty: once it is done, so are all that the next lead must find. */
  @Override
  public void handOver() {
    duties.close();
    foundation.database().write(handle -> 0).exceptionally(failed -> 0).join();
  }

  @Override
  public Endpoint listen() {
    return door.join();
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
      door.completeExceptionally(e);
      throw e;
    }
    door.complete(Objects.requireNonNullElse(config.announceWire(), wire));
    members.removal().thenAccept(foundation.failure()::complete);
    leadClient.reloadChannels().join();
    Polling.until(() -> links.hasLead() || foundation.failure().isDone(), LEAD_PATIENCE);
    Optional.ofNullable(foundation.failure().getNow(null)).ifPresent(Failure::raise);
    bus.doors()
        .open(
            door.join(),
            () ->
                Faults.log(
                    new Peers(foundation.sockets(), foundation.database(), Set::of)
                        .dialRemembered()));
    return wire;
  }
}
