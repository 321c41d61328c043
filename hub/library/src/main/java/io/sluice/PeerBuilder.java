package io.sluice;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.sluice.api.node.ListPeers;
import io.sluice.api.node.PeerInfo;
import io.sluice.hub.backup.Restore;
import io.sluice.hub.config.BackupConfig;
import io.sluice.hub.config.ChainConfig;
import io.sluice.hub.config.ConfigFile;
import io.sluice.hub.config.NodeConfig;
import io.sluice.hub.config.PolicyConfig;
import io.sluice.hub.home.Home;
import io.sluice.hub.home.JoinedHub;
import io.sluice.hub.join.JoinPlan;
import io.sluice.hub.json.Errors;
import io.sluice.hub.key.Keystore;
import io.sluice.hub.key.Password;
import io.sluice.hub.node.Node;
import io.sluice.hub.time.Backoff;
import io.sluice.hub.time.BurstExecutor;
import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.crypto.Signer;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.join.JoinLinkText;
import io.sluice.protocol.paste.Pasted;
import io.sluice.protocol.value.Address;
import io.sluice.rpc.Layer;
import io.sluice.wire.tcp.Endpoint;
import java.net.URI;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Sets a {@link Peer} up. It needs a password or a wallet. */
public final class PeerBuilder {
  /** The node's own threads must never wait, so an application's code runs on these. */
  private static final Executor THREADS =
      new BurstExecutor(
          Executors.newCachedThreadPool(
              work -> {
                Thread thread = new Thread(work, "sluice-application");
                thread.setDaemon(true);
                return thread;
              }));

  private static final Layer ON_APPLICATION_THREADS =
      (call, next) ->
          completedFuture(call)
              .thenComposeAsync(next::handle, THREADS)
              .whenCompleteAsync((result, error) -> {}, THREADS);

  /** About 30 seconds. */
  private static final Backoff WHILE_DIALLING = Backoff.steady(600, Duration.ofMillis(50));

  private final Path directory;
  private final List<Layer> layers = new ArrayList<>();
  private @Nullable Supplier<Password> password;
  private @Nullable Wallet wallet;
  private @Nullable String settings;
  private @Nullable Join join;

  private record Join(String link, URI provider, Set<Address> tokens) {}

  PeerBuilder(Path directory) {
    this.directory = directory;
  }

  /** Sets the password of the key in the home. A new home gets a new key under it. */
  public PeerBuilder password(String text) {
    password = () -> Password.typed(text);
    return this;
  }

  /** Reads that password from a file. */
  public PeerBuilder passwordFile(Path file) {
    password = () -> Password.in(file);
    return this;
  }

  /** Signs with a wallet, so that the home holds no key. */
  public PeerBuilder wallet(Wallet signing) {
    wallet = signing;
    return this;
  }

  /**
   * Gives the text of the home's {@code sluice.conf}, in place of any that is there. With it, a
   * missing home is made.
   */
  public PeerBuilder settings(String hocon) {
    settings = hocon;
    return this;
  }

  /**
   * Makes a missing home for a peer of the hub that gave this link, as {@code sluice init --join}
   * does. The peer then connects and opens a channel, once. A home that has joined that hub already
   * is used as it is, with this provider.
   *
   * @param rpcUrl a provider of your own choice, for one of the hub's chains
   * @param trustedTokens tokens of the link to carry although their names could deceive
   * @throws IllegalArgumentException if the URL or a token's address is malformed
   */
  public PeerBuilder join(String link, String rpcUrl, String... trustedTokens) {
    join =
        new Join(
            link,
            ChainConfig.parseRpcUrl(rpcUrl),
            Stream.of(trustedTokens)
                .map(Pasted::hex)
                .map(Address::parse)
                .collect(Collectors.toSet()));
    return this;
  }

  /**
   * Adds a layer, inside those added before it. It sees each call that the caller's token allows.
   */
  public PeerBuilder layer(Layer layer) {
    layers.add(layer);
    return this;
  }

  /**
   * Starts the peer, and returns once it is ready and has tried to reach its hubs. A peer that
   * {@link #join}s has its channel by then, unless its hub is away or refuses; it then keeps
   * trying.
   *
   * @throws RpcException with the reason, if it cannot start; nothing is then left running
   */
  public Peer start() {
    return inHome(this::start);
  }

  /**
   * Puts a backup in the place of the stopped peer's database, as {@code sluice restore} does. Its
   * channels come back frozen. With {@link #settings}, a missing home is made.
   *
   * @param backup a backup, or a directory to take the newest from
   * @param force go ahead even if the database is sound and has channels
   * @return the backup that was restored
   * @throws RpcException with the reason, if nothing was restored
   */
  public Path restore(Path backup, boolean force) {
    if (wallet == null && !Home.exists(directory)) {
      throw Errors.of(
          Reason.INVALID_KEY.exception(
              "a new key opens no backup: put key.json into " + directory));
    }
    return inHome(
        (home, signer) -> {
          try (home) {
            return Restore.into(home, signer, backup, force).backup();
          }
        });
  }

  /** The action closes the home, unless it fails. */
  private <T> T inHome(BiFunction<Home, Signer, T> action) {
    if ((password == null) == (wallet == null)) {
      throw new IllegalStateException("give the peer either a password or a wallet");
    }
    if (join != null && settings != null) {
      throw new IllegalStateException("give the peer either a join link or settings");
    }
    try {
      Optional<Signer> own = Optional.ofNullable(wallet).map(WalletSigner::new);
      Optional<ConfigFile> given = Optional.ofNullable(settings).map(ConfigFile::ofText);
      given.ifPresent(ConfigFile::settings);
      if (given.isPresent() && !Home.exists(directory)) {
        Home.create(directory, given.get(), own.isPresent() ? null : newKey());
      }
      if (join != null && !Home.exists(directory)) {
        createFrom(join, own.isPresent());
      }
      Home home = Home.open(directory);
      try {
        Signer signer = own.orElseGet(() -> password().unlock(home.keystore()));
        given.ifPresent(home::save);
        if (join != null) {
          keepTo(join, home);
        }
        return action.apply(home, signer);
      } catch (RuntimeException | Error e) {
        home.close();
        throw e;
      }
    } catch (RefusedException e) {
      throw Errors.of(e);
    }
  }

  private void createFrom(Join wanted, boolean keyless) {
    JoinPlan plan = JoinPlan.check(wanted.link(), wanted.provider(), null, wanted.tokens());
    Endpoint any = Endpoint.ANY_LOOPBACK_PORT;
    NodeConfig config =
        NodeConfig.withDefaults(
                false, null, any, any, null, PolicyConfig.DEFAULT, List.of(plan.chain()))
            .withBackup(BackupConfig.DEFAULT);
    Home.create(directory, ConfigFile.of(config), keyless ? null : newKey(), plan.link());
  }

  private void keepTo(Join wanted, Home home) {
    Address hub = JoinLinkText.parse(wanted.link()).hub();
    if (JoinedHub.in(directory).filter(joined -> joined.link().hub().equals(hub)).isEmpty()) {
      throw Reason.HOME_IN_USE.exception(
          "%s holds a node that was not made for the hub %s: choose another home, or use Peer.open"
              .formatted(directory, hub));
    }
    List<ChainConfig> chains = home.configFile().draft().chains();
    if (chains.size() == 1 && !chains.get(0).rpcUrls().contains(wanted.provider())) {
      home.save(
          home.configFile().withProvider(chains.get(0).ledger().chainId(), wanted.provider()));
    }
  }

  private Peer start(Home home, Signer signer) {
    NodeConfig config = home.configFile().settings();
    Node.Options options = Node.Options.defaults(home.clock());
    if (!layers.isEmpty()) {
      options =
          options.withLayer(
              Layer.stack(
                  ON_APPLICATION_THREADS,
                  Layer.stack(layers.toArray(Layer[]::new)),
                  ON_APPLICATION_THREADS));
    }
    Node node = Node.start(home, config, signer, options);
    Peer peer =
        new Peer(
            home,
            node,
            signer.address(),
            new Currencies(node::chains),
            options.scheduler(),
            THREADS);
    // An application pays as soon as it can, and would otherwise find its hub offline.
    peer.poll(new ListPeers(), PeerBuilder::hasTriedAll, WHILE_DIALLING)
        .exceptionally(late -> List.of())
        .join();
    return peer;
  }

  private static boolean hasTriedAll(List<PeerInfo> known) {
    return known.stream()
        .allMatch(peer -> peer.connected() || peer.failure() != null || peer.endpoint() == null);
  }

  private Keystore newKey() {
    return password().lock(PrivateKey.random(new SecureRandom()), Keystore.Strength.STANDARD);
  }

  private Password password() {
    return Objects.requireNonNull(password).get();
  }
}
