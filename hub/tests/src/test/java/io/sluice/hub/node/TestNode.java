package io.sluice.hub.node;

import io.sluice.hub.backup.CopyCheck;
import io.sluice.hub.backup.Restore;
import io.sluice.hub.config.AssetConfig;
import io.sluice.hub.config.ChainConfig;
import io.sluice.hub.config.NodeConfig;
import io.sluice.hub.home.Home;
import io.sluice.hub.home.PrivateFiles;
import io.sluice.hub.http.RpcClient;
import io.sluice.hub.time.Scheduler;
import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.opening.ProposalPolicy;
import io.sluice.wire.bus.WireLimits;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.UnaryOperator;

/** A whole node in this JVM, with its home. It can stop and start again. */
final class TestNode extends NodeCalls {
  final PrivateKey key;
  final SentMessages sent = new SentMessages();

  private NodeConfig config;
  private ProposalPolicy policy = proposal -> Optional.empty();
  private Duration idleTime = Duration.ofSeconds(30);
  private boolean inProcess;
  private Home home;
  private Node running;

  TestNode(Network network, Path directory, NodeConfig config, PrivateKey key) {
    super(network, directory, key.address());
    this.config = config;
    this.key = key;

    if (Files.notExists(directory)) {
      TestHomes.create(directory, config, key);
    }
  }

  NodeConfig config() {
    return config;
  }

  TestNode with(ProposalPolicy policy, Duration idleTime) {
    this.policy = policy;
    this.idleTime = idleTime;
    return this;
  }

  /** From its next start it has no socket to its peers, and the network's moves fire its timers. */
  TestNode inProcess() {
    inProcess = true;
    return this;
  }

  private Node.Options options() {
    return new Node.Options(
        policy,
        inProcess ? new Scheduler(network.time) : Scheduler.system(network.clock),
        inProcess
            ? (parts, settings, signer) ->
                sent.through(network.wires.join(address, WireLimits.DEFAULTS))
            : TransportFactory::tcp,
        idleTime,
        null);
  }

  TestNode configured(UnaryOperator<NodeConfig> change) {
    config = change.apply(config);
    return this;
  }

  TestNode carrying(List<AssetConfig> assets) {
    ChainConfig usual = network.chain;
    ChainConfig chain =
        new ChainConfig(
            usual.ledger(),
            usual.rpcUrls(),
            usual.startBlock(),
            usual.finality(),
            usual.pollInterval(),
            usual.timing(),
            usual.disputeTimeout(),
            usual.lockTime(),
            assets);
    return configured(
        old ->
            NodeConfig.withDefaults(
                old.hub(),
                old.wireListen(),
                old.apiListen(),
                old.clusterListen(),
                old.payout(),
                old.policy(),
                List.of(chain)));
  }

  /** Copies the database behind the node's back, as no backup would. */
  Path copyDatabase() throws IOException {
    Path copy = network.newDirectory();
    PrivateFiles.copyTree(directory.resolve("database"), copy);
    return copy;
  }

  /** As a machine's snapshot does it, which leaves nothing on the machine to show it. */
  void replaceDatabase(Path copy) throws IOException {
    copyBack(copy);
    CopyCheck.accept(directory.resolve("database"));
  }

  void copyBack(Path copy) throws IOException {
    PrivateFiles.deleteTree(directory.resolve("database"));
    PrivateFiles.copyTree(copy, directory.resolve("database"));
  }

  Restore.Result restore(Path backup, boolean force) {
    try (Home stopped = Home.open(directory)) {
      return Restore.into(stopped, key, backup, force);
    }
  }

  TestNode start() {
    home = Home.open(directory);
    try {
      running = Node.start(home, config, key, options());
    } catch (RuntimeException e) {
      home.close();
      throw e;
    }
    RpcClient api = client(home.apiToken());
    callThrough(api);
    OpenRpcCheck.learnFrom(api);
    return this;
  }

  void stop() {
    if (isRunning()) {
      try (Home held = home) {
        running.close();
      }
      running = null;
    }
  }

  TestNode restart() {
    stop();
    return start();
  }

  CompletableFuture<Failure> failure() {
    return running.failure().toCompletableFuture();
  }

  boolean isRunning() {
    return running != null;
  }
}
