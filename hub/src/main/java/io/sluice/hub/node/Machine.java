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
import io.sluice.hub.channel.Faults;
import io.sluice.hub.channel.Meters;
import io.sluice.hub.channel.Polling;
import io.sluice.hub.channel.Relay;
import io.sluice.hub.channel.Tariff;
import io.sluice.hub.channel.Ticker;
import io.sluice.hub.cluster.ApiRelay;
import io.sluice.hub.cluster.ChannelMirror;
import io.sluice.hub.cluster.ClusterBus;
import io.sluice.hub.cluster.Desk;
import io.sluice.hub.cluster.Fitness;
import io.sluice.hub.cluster.Follower;
import io.sluice.hub.cluster.Leadership;
import io.sluice.hub.cluster.Links;
import io.sluice.hub.cluster.Members;
import io.sluice.hub.cluster.SharedChain;
import io.sluice.hub.config.Endpoint;
import io.sluice.hub.config.MachineConfig;
import io.sluice.hub.liquidity.Lender;
import io.sluice.hub.payment.Recorder;
import io.sluice.hub.peer.Peers;
import io.sluice.hub.settings.Settings;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.value.Address;
import io.sluice.wire.bus.Subscriber;
import io.sluice.wire.bus.WireLimits;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;

/** Starts one machine of a cluster, and takes over the duties when its turn comes. */
final class Machine implements Leadership.Office, Duties.Place {

  /** What a peer sends to the channels of a dead machine waits in memory until they have moved. */
  static final WireLimits WIRE_LIMITS = WireLimits.DEFAULTS.withBytesPerSecond(8 << 20);

  private static final Duration LEAD_PATIENCE = Duration.ofSeconds(60);

  private final Core core;
  private final Members members;
  private final Links links;
  private final List<SharedChain> sharedChains;
  private final ClusterBus bus;
  private final Follower follower;
  private final Channels channels;
  private final Teardown duties = new Teardown();
  private final CompletableFuture<Endpoint> door = new CompletableFuture<>();

  private Machine(Core core, ActorSystem<Void> system, DataLosses losses) {
    Clock clock = core.options().clock();
    this.core = core;
    this.members = new Members(system, core.database());
    this.links = new Links(system, members);
    this.sharedChains =
        core.config().chains().stream().map(chain -> new SharedChain(chain, links, clock)).toList();
    this.bus = new ClusterBus(core.signer().address(), core.sockets(), links);
    Chains chains = new Chains(List.copyOf(sharedChains));
    ChannelDirectory directory = core.readDirectory(chains);
    Settings settings = core.readSettings(chains);
    Tariff tariff = new Tariff(settings, chains, clock);
    ChannelMirror mirror = new ChannelMirror(links, directory, tariff);
    this.follower = new Follower(links, sharedChains, core.database(), settings, directory);
    Relay relay = new Relay(chains, directory, settings, tariff, follower);
    ChannelServices services =
        new ChannelServices(
            core.signer(),
            true,
            losses,
            clock,
            chains,
            bus,
            directory,
            follower,
            settings,
            relay,
            new Exposure(chains, directory, mirror),
            ConcurrentHashMap.newKeySet(),
            mirror,
            new Meters(core.metrics()));
    this.channels = Channels.sharded(system, services, core.options().idleTime());
    bus.start(new ChannelTraffic(channels, mirror));
  }

  static Service start(Teardown parts, Core core, MachineConfig config) {
    core.config().chains().forEach(chain -> Chain.check(chain, core.signer(), core.database()));
    DataLosses losses = core.claimDatabase();
    ActorSystem<Void> system =
        ActorSystems.forMachine(
            core.database(), core.config().clusterListen(), config.announce(), core.signer());
    parts.add(() -> ActorSystems.leave(system));
    Machine machine = new Machine(core, system, losses);
    parts.add(
        new Ticker(
            "check for old data",
            () -> losses.store().thenCompose(stored -> losses.reload()).join()));

    // The duties stop first, while this machine can still reach the channels.
    Leadership leadership = parts.add(new Leadership(system, machine));
    leadership.failure().thenAccept(core.failure()::complete);
    Endpoint wire = machine.join(config);
    parts.add(machine.bus.doors()::leave);
    parts.add(
        new Fitness(
            machine.links,
            core.database(),
            machine.sharedChains,
            core.options().clock(),
            core.failure()::complete));

    Chains chains = machine.channels.services().chains();
    return new Service(
        system,
        new ApiRelay(machine.links),
        () -> core.health(chains, machine.links.hasLead()),
        wire);
  }

  @Override
  public void takeOver() {
    ChannelServices services = channels.services();
    services.settings().reload().join();
    services.losses().reload().join();
    follower.reloadChannels().join();
    for (SharedChain chain : sharedChains) {
      duties
          .add(chain)
          .lead(
              Chain.resume(chain.config(), core.signer(), core.database(), core.options().clock()));
    }
    Recorder recorder = core.recorder(services.chains(), services.directory(), services.losses());
    Lender lender = core.readLender(services.settings(), services.chains());
    Desk desk = duties.add(new Desk(links, sharedChains, services, recorder, lender));
    Api.Backend backend = Duties.start(duties, core, channels, recorder, lender, this);
    duties.add(desk.open(Api.serve(backend)));
  }

  /** The last write is empty: once it is done, so are all that the next lead must find. */
  @Override
  public void handOver() {
    duties.close();
    core.database().write(handle -> 0).exceptionally(failed -> 0).join();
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
      wire = Objects.requireNonNull(core.listen());
    } catch (RuntimeException e) {
      door.completeExceptionally(e);
      throw e;
    }
    door.complete(Objects.requireNonNullElse(config.announceWire(), wire));
    members.removal().thenAccept(core.failure()::complete);
    follower.reloadChannels().join();
    Polling.until(() -> links.hasLead() || core.failure().isDone(), LEAD_PATIENCE);
    Optional.ofNullable(core.failure().getNow(null)).ifPresent(Failure::raise);
    bus.doors()
        .open(
            door.join(),
            () -> Faults.log(new Peers(core.sockets(), core.database(), Set::of).dialRemembered()));
    return wire;
  }
}
