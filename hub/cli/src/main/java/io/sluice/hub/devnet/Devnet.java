package io.sluice.hub.devnet;

import io.sluice.api.node.ConnectPeer;
import io.sluice.api.node.GetNodeInfo;
import io.sluice.api.node.NodeInfo;
import io.sluice.hub.chain.Deployer;
import io.sluice.hub.home.Home;
import io.sluice.hub.home.PrivateFiles;
import io.sluice.hub.home.ShiftedClock;
import io.sluice.hub.key.Keystore;
import io.sluice.hub.key.PasswordFile;
import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.wire.tcp.Endpoint;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** A local network of separate processes: chains, hubs, and two peers with funded channels. */
public final class Devnet implements AutoCloseable {
  public static final String HUB = "hub";
  public static final String ALICE = "alice";
  public static final String BOB = "bob";
  public static final List<String> PEERS = List.of(ALICE, BOB);
  public static final List<String> NODES = List.of(HUB, ALICE, BOB);

  private static final Duration RECONNECT_PATIENCE = Duration.ofSeconds(10);
  private static final Duration LINK_PATIENCE = Duration.ofSeconds(5);

  private final DevnetDirectory directory;
  private final Lifetime lifetime;
  private final Processes processes;

  private interface Change {
    void make() throws IOException;
  }

  private Devnet(DevnetDirectory directory, Lifetime lifetime) {
    this.directory = directory;
    this.lifetime = lifetime;
    this.processes = new Processes(directory, lifetime);
  }

  /** Starts a devnet that ends with this JVM at the latest. */
  public static Devnet start(Path directory, DevnetPlan plan) {
    return start(directory, plan, Lifetime.TIED, step -> {});
  }

  /** Returns when all is ready. If it fails, nothing is left running, and the logs stay. */
  public static Devnet start(
      Path path, DevnetPlan plan, Lifetime lifetime, Consumer<String> progress) {
    Devnet devnet;
    try {
      devnet = new Devnet(DevnetDirectory.claim(path, Layout.LARGEST.nodes()), lifetime);
    } catch (IOException e) {
      throw new DevnetException("cannot make a devnet in " + path, e);
    }
    devnet.change(() -> devnet.create(plan, progress));
    return devnet;
  }

  /** The devnet that another process has started there. It may be down. */
  public static Devnet in(Path path) {
    try {
      return new Devnet(DevnetDirectory.existing(path), Lifetime.DETACHED);
    } catch (IOException e) {
      throw new DevnetException("cannot open the devnet in " + path, e);
    }
  }

  /** As {@code devnet.json} has it now. */
  public Description description() {
    if (Files.notExists(directory.description())) {
      throw new DevnetException("the devnet in " + directory.root() + " has not finished starting");
    }
    return Description.read(directory.description());
  }

  public Path directory() {
    return directory.root();
  }

  /** All that the node has printed, over all its starts. */
  public Path log(String name) {
    return directory.log(name);
  }

  public boolean isRunning(String name) {
    return processes.find(name).isPresent();
  }

  /** The index is the chain's place in the description. */
  public boolean isChainRunning(int index) {
    return isRunning(Layout.LARGEST.chains().get(index));
  }

  public boolean isAnyRunning() {
    return Stream.concat(Layout.LARGEST.chains().stream(), Layout.LARGEST.nodes().stream())
        .anyMatch(this::isRunning);
  }

  /** Sends SIGKILL, and waits for the node's process to end. */
  public void killNode(String name) {
    description().node(name);
    processes.kill(List.of(name));
  }

  /** Sends SIGTERM, and waits for the node's process to end. */
  public void stopNode(String name) {
    description().node(name);
    processes.stop(List.of(name));
  }

  /** Starts a node again, on the ports that it had. Its links come back a little later. */
  public void startNode(String name) {
    change(
        () -> {
          description().node(name);
          if (isRunning(name)) {
            throw new DevnetException(name + " is already running");
          }
          requireChains();
          launch(List.of(name));
        });
  }

  /** Saves the chains, the time and the databases, over the last snapshot. The nodes restart. */
  public void snapshot() {
    change(
        () -> {
          requireChains();
          List<String> running = running();
          processes.stop(running);
          new Snapshot(directory, description()).take(running);
          launch(running);
        });
  }

  /** Goes back to the snapshot, which stays for another time. */
  public void restore() {
    change(
        () -> {
          requireChains();
          Snapshot snapshot = new Snapshot(directory, description());
          snapshot.require();
          processes.stop(running());
          launch(snapshot.restore());
        });
  }

  /** Moves the chains and the clock forward, and gives the devnet's time afterwards. */
  public Instant advance(Duration time) {
    change(
        () -> {
          requireChains();
          new TimeAdvance(
                  description(),
                  running(),
                  new ShiftedClock(directory.clock()),
                  directory.settings(HUB).chains().get(0).timing().margin())
              .by(time);
        });
    return new ShiftedClock(directory.clock()).instant();
  }

  /**
   * Makes a home like Alice's, with a funded wallet and no channel, for a peer that the devnet does
   * not run.
   */
  public Address makeHome(Path home) {
    PrivateKey key = PrivateKey.random(new SecureRandom());
    change(
        () -> {
          requireChains();
          Home.create(
              home,
              directory
                  .settings(ALICE)
                  .withPorts(Endpoint.ANY_LOOPBACK_PORT, Endpoint.ANY_LOOPBACK_PORT),
              Keystore.encrypt(
                  key, PasswordFile.read(directory.password()), Keystore.Strength.LIGHT));
          directory.shareClock(home);
          try (Deployer deployer =
              Deployer.connect(description().chain().rpcUrl(), Anvil.devKey(0))) {
            DevnetCreation.fund(deployer, description().chain(), List.of(key));
          }
        });
    return key.address();
  }

  /** Gives an address an amount of the test token or of the coin, and returns once it is mined. */
  public void fund(Description.Chain chain, Address asset, Amount amount, Address recipient) {
    change(
        () -> {
          requireChains();
          AnvilClient anvil = new AnvilClient(chain.rpcUrl());
          try (Deployer faucet = Deployer.connect(chain.rpcUrl(), Anvil.devKey(0))) {
            if (asset.isZero()) {
              anvil.addCoins(Anvil.devKey(0).address(), amount);
              anvil.mine();
              faucet.sendCoin(amount, recipient);
            } else {
              faucet.mint(asset, amount, recipient);
            }
            anvil.mine();
            faucet.awaitAll();
          }
        });
  }

  /** The first hub's. Empty while that does not answer. */
  public Optional<String> joinLink() {
    return description()
        .node(HUB)
        .client()
        .withTimeLimit(LINK_PATIENCE)
        .callAsync(new GetNodeInfo())
        .handle((hub, failure) -> Optional.ofNullable(hub).map(NodeInfo::joinLink))
        .join();
  }

  public Path passwordFile() {
    return directory.password();
  }

  /**
   * Has the nodes dial each other now, not after their back-off. Whether all the running ones got
   * through.
   */
  public boolean reconnect() {
    Description devnet = description();
    return Layout.of(devnet).links().stream()
        .filter(link -> isRunning(link.proposer()) && isRunning(link.acceptor()))
        .map(
            link ->
                devnet
                    .node(link.proposer())
                    .client()
                    .withTimeLimit(RECONNECT_PATIENCE)
                    .callAsync(
                        new ConnectPeer(devnet.node(link.acceptor()).peerAddress().toString()))
                    .handle((connected, failure) -> failure == null)
                    .join())
        .reduce(true, Boolean::logicalAnd);
  }

  /** Stops every process. The homes and the logs stay. */
  @Override
  public void close() {
    change(
        () -> {
          processes.stop(Layout.LARGEST.nodes());
          processes.kill(Layout.LARGEST.chains());
          processes.release();
          directory.withdrawClock();
        });
  }

  private List<String> running() {
    return description().nodes().keySet().stream().filter(this::isRunning).toList();
  }

  private void requireChains() {
    if (!Layout.of(description()).chains().stream().allMatch(this::isRunning)) {
      throw new DevnetException(
          "the devnet's chain has stopped, and its state with it: run `sluice devnet down`, then `up`");
    }
  }

  private void launch(List<String> names) throws IOException {
    try {
      List<NodeStart> starts = new ArrayList<>();
      for (String name : names) {
        starts.add(new NodeStart(directory, name, processes.launchNode(name)));
      }
      Description devnet = description();
      for (NodeStart start : starts) {
        devnet = devnet.with(start.name(), start.await(devnet.node(start.name()).address()));
      }
      save(devnet);
    } catch (IOException | RuntimeException e) {
      processes.kill(names);
      throw e;
    }
  }

  private void create(DevnetPlan plan, Consumer<String> progress) throws IOException {
    if (isAnyRunning()) {
      throw new DevnetException(
          "a devnet is already running in "
              + directory.root()
              + ": stop it with `sluice devnet down`");
    }
    directory.clear(Layout.LARGEST.nodes());
    try {
      Description made = new DevnetCreation(directory, processes, plan, progress).run();
      save(made);
      directory.offerClock(
          plan.layout().hubs().stream().map(hub -> made.node(hub).address()).toList());
    } catch (IOException | RuntimeException | Error e) {
      processes.killChildren();
      processes.release();
      throw e;
    }
  }

  private void save(Description description) throws IOException {
    PrivateFiles.write(
        directory.description(), DevnetJson.toTree(description).toPrettyString() + "\n");
  }

  /** The file lock keeps other processes out, but throws for a second thread of this one. */
  private synchronized void change(Change change) {
    try {
      Closeable lock = directory.lock();
      try (lock) {
        change.make();
      }
    } catch (IOException e) {
      throw new DevnetException("the devnet in " + directory.root() + " failed", e);
    } catch (UncheckedIOException e) {
      throw new DevnetException(e.getMessage() + ": see the logs in " + directory.root());
    }
    if (lifetime == Lifetime.DETACHED) {
      processes.release();
    }
  }
}
