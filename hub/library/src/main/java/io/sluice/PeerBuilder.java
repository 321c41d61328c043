package io.sluice;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.sluice.api.node.ListPeers;
import io.sluice.api.node.PeerInfo;
import io.sluice.hub.backup.Restore;
import io.sluice.hub.config.ConfigFile;
import io.sluice.hub.config.NodeConfig;
import io.sluice.hub.home.Home;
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
import io.sluice.rpc.Layer;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.function.BiFunction;
import java.util.function.Supplier;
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
   * Adds a layer, inside those added before it. It sees each call that the caller's token allows.
   */
  public PeerBuilder layer(Layer layer) {
    layers.add(layer);
    return this;
  }

  /**
   * Starts the peer, and returns once it is ready and has tried to reach its hubs.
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
    try {
      Optional<Signer> own = Optional.ofNullable(wallet).map(WalletSigner::new);
      Optional<ConfigFile> given = Optional.ofNullable(settings).map(ConfigFile::ofText);
      given.ifPresent(ConfigFile::settings);
      if (given.isPresent() && !Home.exists(directory)) {
        Home.create(directory, given.get(), own.isPresent() ? null : newKey());
      }
      Home home = Home.open(directory);
      try {
        Signer signer = own.orElseGet(() -> password().unlock(home.keystore()));
        given.ifPresent(home::save);
        return action.apply(home, signer);
      } catch (RuntimeException | Error e) {
        home.close();
        throw e;
      }
    } catch (RefusedException e) {
      throw Errors.of(e);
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
