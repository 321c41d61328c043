package io.sluice.hub.node;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.sluice.hub.chain.Chain;
import io.sluice.hub.chain.Deployer;
import io.sluice.hub.chain.Wallets;
import io.sluice.hub.chain.watcher.ChainListener;
import io.sluice.hub.config.AssetConfig;
import io.sluice.hub.config.BackupConfig;
import io.sluice.hub.config.ChainConfig;
import io.sluice.hub.config.ConfigFile;
import io.sluice.hub.config.Finality;
import io.sluice.hub.config.NodeConfig;
import io.sluice.hub.config.PolicyConfig;
import io.sluice.hub.devnet.Anvil;
import io.sluice.hub.home.PrivateFiles;
import io.sluice.hub.http.RpcClient;
import io.sluice.hub.time.MovedTime;
import io.sluice.hub.time.Scheduler;
import io.sluice.persistence.database.Database;
import io.sluice.protocol.chain.ChainEvent;
import io.sluice.protocol.chain.LedgerCall;
import io.sluice.protocol.chain.Timing;
import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.ledger.ChannelParams;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.LedgerId;
import io.sluice.protocol.value.Secret;
import io.sluice.wire.inprocess.InProcessNetwork;
import io.sluice.wire.tcp.Endpoint;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.awaitility.Awaitility;
import org.awaitility.core.ConditionFactory;

/**
 * A real chain and any number of nodes in this process. Its margins are many minutes long and a
 * test moves time itself, so a slow machine changes no outcome.
 */
final class Network implements AutoCloseable {
  static final Address ETH = Address.ZERO;
  static final Timing TIMING =
      new Timing(
          Duration.ofMinutes(20),
          Duration.ofMinutes(2),
          Duration.ofMinutes(10),
          Duration.ofMinutes(5));
  static final Duration DISPUTE_TIMEOUT = Duration.ofHours(3);
  static final Duration LOCK_TIME = Duration.ofHours(2);
  static final long WITHDRAWAL_FEE = 50;
  static final long TOKENS = 1_000_000_000;
  static final BigInteger GAS = BigInteger.TEN.pow(20);

  private static final PrivateKey DEPLOYER = Anvil.devKey(0);
  private static final BackupConfig ON_REQUEST = new BackupConfig(Path.of("backups"), null, 10);

  final Address token;
  final ChainConfig chain;
  final MovedTime time = new MovedTime();
  final Clock clock = time.clock();
  final InProcessNetwork wires = new InProcessNetwork();
  final Miner miner;
  private final Path directory;
  private final boolean inProcess;
  private final Anvil anvil;
  private final RpcClient provider;
  private final Deployer deployer;
  private final Wallets wallets;
  private final List<TestNode> nodes = new ArrayList<>();

  /** With {@code inProcess}, every node is {@link TestNode#inProcess}. */
  Network(Path directory, boolean inProcess) throws IOException {
    this(directory, inProcess, 31_337);
  }

  Network(Path directory, boolean inProcess, long chainId) throws IOException {
    this.directory = directory;
    this.inProcess = inProcess;
    anvil =
        Anvil.start(
            Anvil.Options.loggingTo(directory.resolve("anvil.log"))
                .withChainId(chainId)
                .withArguments("--no-mining", "--accounts", "2"));
    provider = new RpcClient(anvil.rpcUrl(), "none");
    miner = new Miner(provider);
    deployer = Deployer.connect(anvil.rpcUrl(), DEPLOYER);
    wallets = Wallets.connect(anvil.rpcUrl());
    LedgerId ledger = new LedgerId(anvil.chainId(), deployer.deployLedger().address());
    token = deployer.deployTestToken().address();
    ask("anvil_mine", 2);
    deployer.awaitAll();
    // Every amount of the token is worth revealing, so that small figures take every path.
    Amount withdrawalFee = Amount.of(WITHDRAWAL_FEE);
    List<AssetConfig> assets =
        List.of(
            new AssetConfig(ETH, "ETH", 18, AssetConfig.DEFAULT_FEE, Amount.ZERO, withdrawalFee),
            new AssetConfig(
                token, "TST", 18, AssetConfig.DEFAULT_FEE, Amount.of(1), withdrawalFee));
    chain =
        new ChainConfig(
            ledger,
            List.of(anvil.rpcUrl()),
            0,
            Finality.depth(1),
            Duration.ofMillis(200),
            TIMING,
            DISPUTE_TIMEOUT,
            LOCK_TIME,
            assets);
  }

  static ConditionFactory eventually() {
    return Awaitility.await()
        .atMost(Duration.ofMinutes(2))
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(100));
  }

  TestNode hub() {
    return stopped(true, PolicyConfig.DEFAULT).start();
  }

  TestNode peer() {
    return stopped(false, PolicyConfig.DEFAULT).start();
  }

  /** A new node with gas and tokens in its wallet. */
  TestNode stopped(boolean hub, PolicyConfig policy) {
    PrivateKey key = PrivateKey.random(new SecureRandom());
    setCoins(key.address(), GAS);
    deployer.mint(token, Amount.of(TOKENS), key.address());
    ask("evm_mine");
    deployer.awaitAll();
    return withKey(key, hub, policy);
  }

  TestNode withKey(PrivateKey key, boolean hub, PolicyConfig policy) {
    Endpoint anyPort = Endpoint.ANY_LOOPBACK_PORT;
    NodeConfig config =
        NodeConfig.withDefaults(
            hub, hub ? anyPort : null, anyPort, anyPort, null, policy, List.of(chain));
    TestNode node = new TestNode(this, newDirectory(), config.withBackup(ON_REQUEST), key);
    nodes.add(inProcess ? node.inProcess() : node);
    return node;
  }

  /** The node in a home that the test has made, with that home's own settings. */
  TestNode in(Path home, PrivateKey key) {
    NodeConfig config = ConfigFile.readAlone(home.resolve(ConfigFile.NAME)).settings();
    TestNode node = new TestNode(this, home, config, key);
    nodes.add(node);
    return node;
  }

  /** Another machine of a cluster, made as an operator makes it: from a copy of a home. */
  TestNode copyOf(TestNode machine) throws IOException {
    Path home = newDirectory();
    PrivateFiles.copyTree(machine.directory, home);
    TestNode node = new TestNode(this, home, machine.config(), machine.key);
    nodes.add(node);
    return node;
  }

  /** Another test token, with the same symbol, which no node carries. The owner has some. */
  Address newToken(Address owner) {
    Address another = deployer.deployTestToken().address();
    ask("evm_mine");
    deployer.awaitAll();
    deployer.mint(another, Amount.of(TOKENS), owner);
    ask("evm_mine");
    deployer.awaitAll();
    return another;
  }

  Path newDirectory() {
    return directory.resolve(UUID.randomUUID().toString());
  }

  /** Adds coins to a party's side from a key that has nothing to do with the channel. */
  void depositAsStranger(Address party, ChannelId channel, long wei) {
    CompletableFuture<ChannelParams> found = new CompletableFuture<>();
    try (Database database = Database.create(newDirectory());
        Chain stranger = Chain.connect(chain, Anvil.devKey(1), database, Scheduler.system(clock))) {
      stranger.watch(
          new ChainListener() {
            @Override
            public CompletableFuture<?> opened(List<ChannelParams> channels) {
              channels.stream().filter(one -> one.id().equals(channel)).forEach(found::complete);
              return CompletableFuture.completedFuture(null);
            }

            @Override
            public CompletableFuture<?> deliver(List<ChainEvent> events) {
              return CompletableFuture.completedFuture(null);
            }
          });
      found.orTimeout(2, TimeUnit.MINUTES).join();
    }
    depositAsStranger(party, found.join(), wei);
  }

  /** Adds coins to a party's side of a channel that no node need know. */
  void depositAsStranger(Address party, ChannelParams channel, long wei) {
    try (Database database = Database.create(newDirectory());
        Chain stranger = Chain.connect(chain, Anvil.devKey(1), database, Scheduler.system(clock))) {
      stranger
          .submit("deposit", new LedgerCall.Deposit(channel, party, ETH, Amount.of(wei)), null)
          .join();
    }
  }

  /** A token with the decimals and the authorisations of USDC. */
  Address deployDollar() {
    Deployer.Deployment dollar = deployer.deployTestDollar();
    deployer.awaitAll();
    return dollar.address();
  }

  void deployDepositFactory() {
    deployer.deployDepositFactory(chain.ledger().contract());
    deployer.awaitAll();
  }

  void mint(Address testToken, long amount, Address owner) {
    deployer.await(deployer.mint(testToken, Amount.of(amount), owner));
  }

  long tokens(Address other, Address owner) {
    return wallets.balance(other, owner).longValueExact();
  }

  long tokens(Address owner) {
    return wallets.balance(token, owner).longValueExact();
  }

  BigInteger coins(Address owner) {
    return wallets.balance(ETH, owner);
  }

  void setCoins(Address owner, BigInteger wei) {
    ask("anvil_setBalance", owner.toString(), "0x" + wei.toString(16));
    miner.confirmSoon();
  }

  long transactionsOf(Address sender) {
    return Long.decode(ask("eth_getTransactionCount", sender.toString(), "latest").asText());
  }

  /** Moves the chain and the nodes' clock on, and waits until the running nodes have caught up. */
  void advance(Duration time) {
    advanceClock(time);
    catchUp();
  }

  /** The same, with no wait. */
  void advanceClock(Duration by) {
    ask("evm_increaseTime", by.toSeconds());
    time.advance(by);
    miner.confirmSoon();
  }

  /** Meanwhile the provider takes connections and never answers. Only the clock can be moved. */
  void whileProviderIsPaused(Runnable steps) throws IOException, InterruptedException {
    signalProvider("-STOP");
    try {
      steps.run();
    } finally {
      signalProvider("-CONT");
    }
  }

  private void signalProvider(String signal) throws IOException, InterruptedException {
    if (new ProcessBuilder("sh", "-c", "kill " + signal + " " + anvil.pid()).start().waitFor()
        != 0) {
      throw new IOException("anvil did not get " + signal);
    }
  }

  /** Gives what replaces every block after this call with 15 empty ones. */
  Runnable fork() {
    String snapshot = ask("evm_snapshot").asText();
    return () -> {
      miner.pause();
      ask("evm_revert", snapshot);
      advanceClock(Duration.ofMinutes(1));
      ask("anvil_mine", 15, 0);
      miner.resume();
    };
  }

  void advancePast(Instant time) {
    advanceTo(time.plus(Duration.ofMinutes(1)));
  }

  /** Waits until the contract has recorded the secret. */
  void awaitReveal(Secret secret) {
    String hex = HexFormat.of().formatHex(secret.value().toBytes());
    eventually()
        .until(
            () ->
                ask(
                        "eth_getLogs",
                        Map.of("address", chain.ledger().contract().toString(), "fromBlock", "0x0"))
                    .toString()
                    .contains(hex));
  }

  void advanceTo(Instant time) {
    advance(Duration.between(clock.instant(), time));
  }

  /** Waits until the running nodes have stored all that is on chain now. */
  void catchUp() {
    long block = Long.decode(ask("eth_blockNumber").asText()) + 1;
    miner.confirmSoon();
    for (TestNode node : nodes) {
      if (node.isRunning()) {
        eventually()
            .until(
                () -> node.call("node_info").at("/chains/0"),
                view ->
                    view.get("fresh").asBoolean() && view.get("confirmedBlock").asLong() >= block);
      }
    }
  }

  JsonNode ask(String method, Object... params) {
    return provider.call(method, new ObjectMapper().valueToTree(params));
  }

  /** Side by side, since a stop mostly waits. A cluster's machines leave it one by one. */
  private void stopNodes() {
    List<CompletableFuture<Void>> stops =
        nodes.stream()
            .filter(node -> node.config().machine() == null)
            .map(node -> CompletableFuture.runAsync(node::stop, work -> new Thread(work).start()))
            .toList();
    nodes.stream().filter(node -> node.config().machine() != null).forEach(TestNode::stop);
    stops.forEach(CompletableFuture::join);

    time.cancelAll();
  }

  @Override
  public void close() {
    try (wires;
        anvil;
        miner;
        deployer;
        wallets) {
      stopNodes();
    }
  }
}
