package io.sluice.hub.node;

import akka.actor.typed.ActorSystem;
import io.sluice.hub.api.Api;
import io.sluice.hub.backup.BackupSchedule;
import io.sluice.hub.chain.Chain;
import io.sluice.hub.chain.ChainListener;
import io.sluice.hub.chain.Chains;
import io.sluice.hub.channel.ChannelDirectory;
import io.sluice.hub.channel.ChannelServices;
import io.sluice.hub.channel.Channels;
import io.sluice.hub.channel.Relay;
import io.sluice.hub.channel.Tariff;
import io.sluice.hub.config.ChainConfig;
import io.sluice.hub.config.Endpoint;
import io.sluice.hub.config.NodeConfig;
import io.sluice.hub.config.PolicyConfig;
import io.sluice.hub.home.Home;
import io.sluice.hub.liquidity.Lender;
import io.sluice.hub.liquidity.Liquidity;
import io.sluice.hub.payment.Earnings;
import io.sluice.hub.payment.Invoices;
import io.sluice.hub.payment.Payments;
import io.sluice.hub.payment.Planner;
import io.sluice.hub.payment.Recorder;
import io.sluice.hub.payment.Routing;
import io.sluice.hub.peer.Gossip;
import io.sluice.hub.peer.Openings;
import io.sluice.hub.peer.Peers;
import io.sluice.hub.peer.Quotes;
import io.sluice.hub.peer.Switchboard;
import io.sluice.hub.rpc.RpcServer;
import io.sluice.hub.settings.Settings;
import io.sluice.hub.tower.Guards;
import io.sluice.hub.tower.TowerChoice;
import io.sluice.hub.tower.Watchtower;
import io.sluice.persistence.database.Database;
import io.sluice.persistence.node.ChannelTable;
import io.sluice.persistence.node.LiquidityTable;
import io.sluice.persistence.node.NodeTable;
import io.sluice.persistence.node.SettingTable;
import io.sluice.persistence.tower.BriefTable;
import io.sluice.persistence.tower.GuardedTable;
import io.sluice.protocol.chain.ChainEvent;
import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.crypto.Signer;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.ledger.ChannelParams;
import io.sluice.protocol.opening.ProposalPolicy;
import io.sluice.protocol.value.LedgerId;
import io.sluice.wire.bus.WireLimits;
import io.sluice.wire.tcp.IoThreads;
import io.sluice.wire.tcp.TcpBus;
import java.net.InetSocketAddress;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A running hub or peer. */
public final class Node implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Node.class);
  private static final Duration CATCH_UP_PATIENCE = Duration.ofSeconds(10);
  private static final Duration CATCH_UP_POLL = Duration.ofMillis(20);

  private final Teardown parts = new Teardown();
  private final CompletableFuture<Failure> storageFailure = new CompletableFuture<>();
  private final NodeConfig config;
  private final Signer signer;
  private final Options options;
  private volatile Runnable stopWaiting = () -> {};

  /**
   * What an application chooses in code, not in the configuration file.
   *
   * @param policy asked about each proposal, after the configured one
   * @param idleTime how long a hub's channel stays in memory with nothing to do
   */
  public record Options(ProposalPolicy policy, Clock clock, Duration idleTime) {
    public static final Options DEFAULTS =
        new Options(proposal -> Optional.empty(), Clock.systemUTC(), Duration.ofMinutes(2));
  }

  /** What must be there before any channel starts. */
  private record Core(
      Database database,
      TcpBus bus,
      ChannelServices services,
      Invoices invoices,
      Recorder recorder,
      Lender lender) {}

  private Node(NodeConfig config, Signer signer, Options options) {
    this.config = config;
    this.signer = signer;
    this.options = options;
  }

  public static Node start(Home home, NodeConfig config, Signer signer) {
    return start(home, config, signer, Options.DEFAULTS);
  }

  /**
   * Returns once the node is ready and has said so in its home. If it fails, nothing is left
   * running.
   */
  public static Node start(Home home, NodeConfig config, Signer signer, Options options) {
    if (!PrivateKey.signsNatively()) {
      LOG.warn("libsecp256k1 does not load on this platform, so signing is many times slower");
    }
    Node node = new Node(config, signer, options);
    try {
      node.assemble(home);
      return node;
    } catch (RuntimeException | Error e) {
      node.close();
      RefusedException.in(e).ifPresent(refusal -> refusal.failure().raise());
      throw e;
    }
  }

  /** Completes if the database fails. From then on the node signs nothing. */
  public CompletionStage<Failure> storageFailure() {
    return storageFailure.minimalCompletionStage();
  }

  /**
   * Stops taking calls and messages, lets the channels finish their writes, then closes the
   * database.
   */
  @Override
  public void close() {
    stopWaiting.run();
    parts.close();
  }

  private void assemble(Home home) {
    Database database = parts.add(Database.connect(home.databaseDirectory(), config.database()));
    stopWaiting = database::stopWaiting;
    database.failure().thenAccept(storageFailure::complete);
    Chains chains =
        new Chains(
            config.chains().stream().map(chain -> parts.add(connect(chain, database))).toList());
    List<LedgerId> ledgers = config.chains().stream().map(ChainConfig::ledger).toList();
    NodeTable.Past past =
        database.write(handle -> NodeTable.claim(handle, signer.address(), ledgers)).join();

    IoThreads threads =
        parts.add(new IoThreads(config.hub() ? Runtime.getRuntime().availableProcessors() : 1));
    TcpBus bus = parts.add(new TcpBus(signer, WireLimits.DEFAULTS, threads));
    ChannelDirectory directory =
        new ChannelDirectory(database, chains, database.read(ChannelTable::all).join());
    Invoices invoices = new Invoices(signer, config.hub(), database, chains, directory);
    Recorder recorder = new Recorder(database, invoices, options.clock());
    Settings settings = new Settings(database, chains, database.read(SettingTable::all).join());
    Lender lender =
        new Lender(settings, options.clock(), database.read(LiquidityTable::all).join());
    Relay relay =
        new Relay(
            chains, directory, settings, new Tariff(settings, chains, options.clock()), lender);
    ChannelServices services =
        new ChannelServices(
            signer,
            config.hub(),
            past.restores(),
            options.clock(),
            chains,
            bus,
            directory,
            recorder,
            settings,
            relay,
            ConcurrentHashMap.newKeySet());
    serve(home, new Core(database, bus, services, invoices, recorder, lender), past.searched());
  }

  /** Starts the channels, and then all that speaks to them. */
  private void serve(Home home, Core core, boolean searched) {
    Database database = core.database();
    TcpBus bus = core.bus();
    ChannelServices services = core.services();
    Channels channels = startChannels(database, services);
    Watchtower tower = watchChains(database, services, channels, searched);
    Payments payments = new Payments(database, channels, core.recorder());
    payments.recover().join();
    awaitCurrent(services.chains());

    Openings openings =
        new Openings(
            services,
            channels,
            policy(),
            Objects.requireNonNullElse(config.payout(), signer.address()));
    Quotes quotes = new Quotes(services, channels);
    Gossip gossip = parts.add(new Gossip(services));
    Planner planner = new Planner(services, new Routing(services, channels, quotes, gossip));
    parts.add(new Liquidity(core.lender(), services, channels, planner, payments, database));
    Peers peers = new Peers(bus, database);
    parts.add(bus); // Again, so that no message comes in while the actors stop.
    Guards guards =
        parts.add(
            new Guards(services, channels, database, database.read(GuardedTable::all).join()));
    bus.subscribe(
        signer.address(), new Switchboard(channels, openings, quotes, gossip, guards, tower));
    Endpoint wire = listen(bus);
    gossip.listensAt(wire);
    peers.dialRemembered().join();
    TowerChoice towers = parts.add(new TowerChoice(services, channels, guards, peers::connect));

    BackupSchedule backups =
        parts.add(new BackupSchedule(database, signer, config.backup(), home.directory()));
    Alarms alarms =
        new Alarms(
            services.chains(),
            services.directory(),
            storageFailure,
            database,
            guards,
            towers,
            backups);
    Api.Backend backend =
        new Api.Backend(
            services,
            channels,
            openings,
            peers,
            core.invoices(),
            planner,
            payments,
            new Earnings(database, channels, core.recorder()),
            gossip,
            core.lender(),
            guards,
            tower,
            backups,
            alarms,
            wire);
    RpcServer api =
        parts.add(
            RpcServer.start(
                config.apiListen(), home.apiToken(), Api.methods(backend), alarms::health));
    home.announce(api.url(), wire);
  }

  private Watchtower watchChains(
      Database database, ChannelServices services, Channels channels, boolean searched) {
    Watchtower tower =
        parts.add(
            new Watchtower(
                services, database, config.towerClients(), database.read(BriefTable::all).join()));
    ChannelSearch search = new ChannelSearch(services, channels, database, searched);
    ChainListener listener =
        new ChainListener() {
          @Override
          public CompletableFuture<?> opened(List<ChannelParams> opened) {
            return search.consider(opened);
          }

          @Override
          public CompletableFuture<?> deliver(List<ChainEvent> events) {
            tower.onEvents(events);
            return channels.deliver(events);
          }
        };
    services.chains().all().forEach(chain -> chain.watch(listener));
    return tower;
  }

  private Chain connect(ChainConfig chain, Database database) {
    return Chain.connect(chain, signer, database, options.clock());
  }

  private Channels startChannels(Database database, ChannelServices services) {
    ActorSystem<Void> system =
        config.hub()
            ? ActorSystems.forHub(database, config.clusterListen())
            : ActorSystems.forPeer(database);
    parts.add(() -> ActorSystems.stop(system));
    return config.hub()
        ? Channels.sharded(system, services, options.idleTime())
        : Channels.local(system, services);
  }

  private ProposalPolicy policy() {
    PolicyConfig policy = config.policy();
    return ProposalPolicy.timeoutAtMost(policy.maxDisputeTimeout())
        .and(
            ProposalPolicy.counterparties(
                peer ->
                    !policy.deny().contains(peer)
                        && (policy.allow().isEmpty() || policy.allow().contains(peer))))
        .and(options.policy());
  }

  private @Nullable Endpoint listen(TcpBus bus) {
    Endpoint wanted = config.wireListen();
    return wanted == null
        ? null
        : new Endpoint(
            wanted.host(),
            bus.listen(new InetSocketAddress(wanted.host(), wanted.port())).getPort());
  }

  /**
   * A node that is behind refuses payments, so it gives its watchers a moment before it takes any.
   */
  private static void awaitCurrent(Chains chains) {
    Executor shortly =
        CompletableFuture.delayedExecutor(
            CATCH_UP_POLL.toMillis(), TimeUnit.MILLISECONDS, Runnable::run);
    for (long left = CATCH_UP_PATIENCE.dividedBy(CATCH_UP_POLL);
        left > 0 && !chains.all().stream().allMatch(chain -> chain.view().fresh());
        left--) {
      CompletableFuture.runAsync(() -> {}, shortly).join();
    }
  }
}
