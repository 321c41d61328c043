package io.sluice.hub.node;

import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.composite.CompositeMeterRegistry;
import io.sluice.api.Scope;
import io.sluice.api.node.GetNodeInfo;
import io.sluice.hub.backup.CopyCheck;
import io.sluice.hub.backup.OldData;
import io.sluice.hub.call.ApiStack;
import io.sluice.hub.chain.Chain;
import io.sluice.hub.chain.Chains;
import io.sluice.hub.channel.LocalActors;
import io.sluice.hub.checkout.CheckoutViews;
import io.sluice.hub.checkout.Checkouts;
import io.sluice.hub.config.ChainConfig;
import io.sluice.hub.config.CheckoutConfig;
import io.sluice.hub.config.LinkedChain;
import io.sluice.hub.config.NodeConfig;
import io.sluice.hub.event.EventFeed;
import io.sluice.hub.home.Home;
import io.sluice.hub.home.ShiftedClock;
import io.sluice.hub.json.MethodSpec;
import io.sluice.hub.methods.Methods;
import io.sluice.hub.time.Scheduler;
import io.sluice.hub.token.TokenCheck;
import io.sluice.hub.web.WalletSite;
import io.sluice.hub.web.WebListener;
import io.sluice.persistence.database.Database;
import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.crypto.Signer;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.opening.ProposalPolicy;
import io.sluice.rpc.Layer;
import io.sluice.wire.bus.Transport;
import io.sluice.wire.tcp.Endpoint;
import io.sluice.wire.web.WebSite;
import java.net.URI;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.ServiceLoader;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A running hub or peer. */
public final class Node implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Node.class);

  private final Teardown parts = new Teardown();
  private final CompletableFuture<Failure> failure = new CompletableFuture<>();
  private volatile Runnable stopWaiting = () -> {};
  private volatile @Nullable ApiStack stack;
  private volatile Chains chains = new Chains(List.of());

  /**
   * What an application chooses in code, not in the configuration file.
   *
   * @param policy asked about each proposal, after the configured one
   * @param idleTime how long a hub's channel stays in memory with nothing to do
   * @param layer sees each API call that is allowed; null for none
   */
  public record Options(
      ProposalPolicy policy,
      Scheduler scheduler,
      TransportFactory transports,
      Duration idleTime,
      @Nullable Layer layer) {
    /** Each node needs its own, since a scheduler collects the alarms of one node. */
    public static Options defaults(Clock clock) {
      return new Options(
          proposal -> Optional.empty(),
          Scheduler.system(clock),
          TransportFactory::tcp,
          Duration.ofSeconds(30),
          null);
    }

    public Options withLayer(Layer other) {
      return new Options(policy, scheduler, transports, idleTime, other);
    }
  }

  /** What needs no database, and opens no port yet. The scopes are those of each API method. */
  private record Edges(
      Transport transport,
      Optional<ApiServer> server,
      MeterRegistry metrics,
      Map<String, Set<Scope>> scopes) {
    static Edges open(Teardown parts, NodeConfig config, Signer signer, Options options) {
      Transport transport = parts.add(options.transports().open(parts, config, signer));
      Optional<ApiServer> server = provided(ApiServer.class);
      MeterRegistry metrics = server.map(ApiServer::metrics).orElseGet(CompositeMeterRegistry::new);
      parts.add(metrics::close);
      return new Edges(
          transport,
          server,
          metrics,
          Methods.SPECS.values().stream()
              .collect(Collectors.toUnmodifiableMap(MethodSpec::name, MethodSpec::scopes)));
    }
  }

  private Node() {}

  public static Node start(Home home, NodeConfig config, Signer signer) {
    return start(home, config, signer, Options.defaults(home.clock()));
  }

  /**
   * Returns once the node is ready and has said so in its home. If it fails, nothing is left
   * running.
   */
  public static Node start(Home home, NodeConfig config, Signer signer, Options options) {
    if (!PrivateKey.signsNatively()) {
      LOG.warn("libsecp256k1 is not loaded, so signing is many times slower");
    }
    Node node = new Node();
    try {
      node.assemble(home, config, signer, options);
      return node;
    } catch (RuntimeException | Error e) {
      node.close();
      RefusedException.in(e).ifPresent(refusal -> refusal.failure().raise());
      throw e;
    }
  }

  /**
   * Completes if the database fails, on a fatal error, or if the cluster goes on without this
   * machine. From then on it signs nothing.
   */
  public CompletionStage<Failure> failure() {
    return failure.minimalCompletionStage();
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

  /** For calls from inside this process. Its futures complete on threads that must not wait. */
  public ApiStack api() {
    return Objects.requireNonNull(stack);
  }

  /** As they are now, with the tokens that were added at run time. */
  public List<ChainConfig> chains() {
    return chains.all().stream().map(Chain::config).toList();
  }

  private void assemble(Home home, NodeConfig config, Signer signer, Options options) {
    Optional<HubRole> hub = config.hub() ? Optional.of(hubRole()) : Optional.empty();
    ParallelStart<Edges> starting =
        new ParallelStart<>(own -> Edges.open(own, config, signer, options));
    Database database;
    try {
      database = openDatabase(home, config, options);
    } finally {
      parts.add(starting);
    }
    Edges edges = starting.await();
    MeterRegistry metrics = edges.metrics();
    MachineResources resources =
        new MachineResources(
            home,
            config,
            signer,
            options,
            database,
            edges.transport(),
            metrics,
            failure,
            new CompletableFuture<>(),
            new Checkouts(config.checkout(), signer, database, options.scheduler()),
            new WebListener(config.web(), edges.transport()));
    StartedMachine service =
        hub.map(role -> role.start(parts, resources))
            .orElseGet(
                () ->
                    SingleMachine.start(
                        parts,
                        resources,
                        () -> ActorSystems.forPeer(database, failure),
                        LocalActors::start));
    Gauge.builder("sluice.ready", () -> service.health().get().ready() ? 1 : 0)
        .description("1 while this machine can sign")
        .register(metrics);
    EventFeed feed = new EventFeed(database, options.scheduler(), service.chains());
    resources.feed().complete(feed);
    TokenCheck tokens = new TokenCheck(home.apiToken(), database, options.scheduler());
    ApiStack layers =
        new ApiStack(
            edges.scopes(),
            tokens,
            metrics,
            options.scheduler(),
            options.layer(),
            ApiHandlers.ofMachine(service, hub.orElse(null), feed));
    parts.add(() -> layers.drain(options.scheduler()));
    Optional<ApiServer> server = edges.server().map(parts::add);
    Endpoint checkout = startCheckout(server, resources, layers, service.chains());
    Endpoint web =
        resources.web().start(config.hub() ? walletSite(resources, layers) : WebSite.EMPTY);
    Optional<URI> url =
        server.map(
            http -> http.start(config, tokens, layers, service.health(), options.scheduler()));
    parts.add(feed);
    chains = service.chains();
    stack = layers;
    url.ifPresent(api -> home.announce(api, service.wire(), checkout, web));
  }

  private static WebSite walletSite(MachineResources resources, ApiStack api) {
    boolean onDevnet = resources.home().clock() instanceof ShiftedClock;
    return new WalletSite(
        () ->
            api.callAsync(new GetNodeInfo())
                .thenApply(info -> Optional.ofNullable(info.joinLink())),
        () -> Optional.ofNullable(resources.web().url()),
        resources.config().chains().stream()
            .filter(chain -> onDevnet && LinkedChain.isLocal(chain.ledger().chainId()))
            .collect(
                Collectors.toMap(
                    chain -> chain.ledger().chainId(), chain -> chain.rpcUrls().get(0))),
        resources.scheduler());
  }

  /** Gives where the page listens, if this machine serves it. */
  private static @Nullable Endpoint startCheckout(
      Optional<ApiServer> server, MachineResources resources, ApiStack api, Chains chains) {
    CheckoutConfig config = resources.config().checkout();
    Endpoint wanted = config.listen();
    if (wanted == null) {
      return null;
    }
    Scheduler scheduler = resources.scheduler();
    CheckoutViews views = new CheckoutViews(resources.checkouts(), api, chains, scheduler);
    Endpoint listening =
        server
            .orElseThrow(
                () ->
                    Reason.INVALID_CONFIGURATION.exception(
                        "checkout.listen is set, and sluice-peer opens no port: depend on io.sluice:sluice-hub instead"))
            .startCheckout(wanted, config.trustedProxies(), views, scheduler);
    resources.checkouts().listensAt(listening);
    return listening;
  }

  private Database openDatabase(Home home, NodeConfig config, Options options) {
    Database database =
        parts.add(
            config.machine() == null
                ? Database.connect(home.databaseDirectory(), config.database(), OldData::mark)
                : Database.share(
                    home.databaseDirectory(),
                    Objects.requireNonNull(config.database()),
                    OldData::mark));
    stopWaiting = database::stopWaiting;
    if (database.isEmbedded()) {
      parts.add(CopyCheck.start(database, home.databaseDirectory(), options.scheduler()));
    }
    database.failure().thenAccept(failure::complete);
    return database;
  }

  private static HubRole hubRole() {
    return provided(HubRole.class)
        .orElseThrow(
            () ->
                Reason.INVALID_CONFIGURATION.exception(
                    "the role is hub, and sluice-peer runs only peers: depend on io.sluice:sluice-hub instead"));
  }

  private static <T> Optional<T> provided(Class<T> type) {
    return ServiceLoader.load(type, Node.class.getClassLoader()).findFirst();
  }
}
