package io.sluice.it.bench;

import io.sluice.api.node.GetNodeInfo;
import io.sluice.api.payment.ListPayments;
import io.sluice.api.payment.PaymentInfo;
import io.sluice.hub.chain.Deployer;
import io.sluice.hub.chain.Wallets;
import io.sluice.hub.config.AssetConfig;
import io.sluice.hub.config.BackupConfig;
import io.sluice.hub.config.ChainConfig;
import io.sluice.hub.config.ChainPreset;
import io.sluice.hub.config.ChainTimes;
import io.sluice.hub.config.Finality;
import io.sluice.hub.config.NodeConfig;
import io.sluice.hub.config.PolicyConfig;
import io.sluice.hub.devnet.Anvil;
import io.sluice.hub.devnet.AnvilClient;
import io.sluice.hub.devnet.Waiting;
import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.LedgerId;
import io.sluice.wire.inprocess.InProcessNetwork;
import io.sluice.wire.tcp.Endpoint;
import java.io.IOException;
import java.math.BigInteger;
import java.security.SecureRandom;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/**
 * A chain with a 6-decimal token, a hub and its peers, which all move through time together. The
 * chain has Base's times, a fixed price of gas, and one confirmation.
 */
final class WeekNetwork implements AutoCloseable {
  static final long DOLLAR = 1_000_000;

  /**
   * Anvil asks a tip of 1 gwei whatever its settings, and the base fee is next to nothing. So gas
   * costs as much as at 0.01 gwei with a coin of 3,000 dollars.
   */
  static final long DOLLARS_A_COIN = 30;

  private static final BigInteger GAS = BigInteger.TEN.pow(20);
  private static final Duration BEAT = Duration.ofSeconds(1);
  private static final Duration REAL_BEAT = Duration.ofMillis(25);

  /** More than the hub takes to act on news. */
  private static final int QUIET_BEATS = 5;

  private static final int MOST_BEATS = 1_200;

  final Address token;
  final WeekNode hub;
  private final Run run;
  private final WeekClock clock = new WeekClock();
  private final InProcessNetwork wires = new InProcessNetwork();
  private final Anvil anvil;
  private final AnvilClient rpc;
  private final Wallets wallets;
  private final ChainConfig chain;
  private final List<WeekNode> peers = new CopyOnWriteArrayList<>();
  private final Set<WeekNode> awake = ConcurrentHashMap.newKeySet();

  private record Pool(String pending) {}

  WeekNetwork(Run run) throws IOException {
    this.run = run;
    anvil =
        Anvil.start(
            Anvil.Options.loggingTo(run.directory().resolve("anvil.log"))
                .withArguments("--base-fee", "7", "--prune-history", "48"));
    rpc = new AnvilClient(anvil.rpcUrl());
    wallets = Wallets.connect(anvil.rpcUrl());
    LedgerId ledger;
    try (Deployer deployer = Deployer.connect(anvil.rpcUrl(), Anvil.devKey(0))) {
      ledger = new LedgerId(anvil.chainId(), deployer.deployLedger().address());
      token = deployer.deployTestDollar().address();
      deployer.awaitAll();
    }
    ChainTimes times = ChainPreset.BASE.times();
    AssetConfig dollar =
        new AssetConfig(token, "USDC", 6, AssetConfig.DEFAULT_FEE)
            .withCoinPrice(Amount.of(DOLLARS_A_COIN * DOLLAR));
    chain =
        new ChainConfig(
            ledger,
            List.of(anvil.rpcUrl()),
            0,
            Finality.depth(1),
            Duration.ofSeconds(2),
            times.timing(),
            times.disputeTimeout(),
            times.lockTime(),
            List.of(ChainPreset.BASE.coin(), dollar));
    rpc.call(Object.class, "evm_setAutomine", false);
    mine();
    hub = start(true, true);
  }

  /** Each has a channel with the hub, and sleeps. */
  List<WeekNode> join(int count, boolean withGas) {
    String address = hub.address + "@" + hub.call(new GetNodeInfo()).wire();
    List<WeekNode> joined = new ArrayList<>();
    while (joined.size() < count) {
      wake(List.of());
      WeekNode peer = start(false, withGas);
      peers.add(peer);
      joined.add(peer);
      peer.open(address);
      peer.time.sleep();
    }
    return joined;
  }

  void mint(long amount, List<WeekNode> owners) {
    try (Deployer deployer = Deployer.connect(anvil.rpcUrl(), Anvil.devKey(0))) {
      owners.forEach(owner -> deployer.mint(token, Amount.of(amount), owner.address));
      mine();
      deployer.awaitAll();
    }
  }

  BigInteger balance(Address asset, Address owner) {
    return wallets.balance(asset, owner);
  }

  Instant now() {
    return clock.now();
  }

  /** Moves the clock and the chain on. Only the hub stays awake. */
  void moveTo(Instant time) {
    awake.forEach(node -> node.time.sleep());
    awake.clear();
    hub.time.sleep();
    if (time.isAfter(now())) {
      clock.move(Duration.between(now(), time));
    }
  }

  /** Returns once they and the hub have a current view of the chain. */
  void wake(Collection<WeekNode> nodes) {
    mine();
    mine();
    awake.add(hub);
    awake.addAll(nodes);
    awake.removeIf(WeekNode::isStopped);
    for (int beats = 0; !awake.stream().allMatch(node -> node.chain().fresh()); beats++) {
      requireInTime(beats, "a node did not catch up with the chain");
      beat();
      if (beats % 30 == 29) {
        mine();
      }
    }
  }

  /**
   * Mines, a second at a time, until the calls have ended and nobody sends a transaction. It wakes
   * the parties whose signature the hub waits for, if they are willing.
   */
  void settle(List<? extends CompletableFuture<?>> calls, Predicate<WeekNode> willing) {
    int quiet = 0;
    for (int beats = 0;
        quiet < QUIET_BEATS || !calls.stream().allMatch(CompletableFuture::isDone);
        beats++) {
      requireInTime(beats, "a call never ended");
      beat();
      quiet++;
      boolean sent = Long.decode(rpc.call(Pool.class, "txpool_status").orElseThrow().pending()) > 0;
      if (sent || beats % 30 == 29) {
        mine();
        mine();
      }
      List<WeekNode> asked = askedToSign().stream().filter(willing).toList();
      if (awake.addAll(asked) || sent || (!asked.isEmpty() && beats < 60)) {
        quiet = 0;
      }
    }
  }

  @Override
  public void close() {
    try (anvil;
        wallets;
        clock;
        wires) {
      PeerThreads.inParallel(peers, WeekNode::stop);
      hub.stop();
    }
  }

  private List<WeekNode> askedToSign() {
    Set<ChannelId> channels =
        hub.call(new ListPayments().withStatus(PaymentInfo.Status.PENDING)).stream()
            .map(PaymentInfo::channelAddress)
            .collect(Collectors.toSet());
    return peers.stream()
        .filter(peer -> !peer.isStopped() && channels.contains(peer.channel()))
        .toList();
  }

  private WeekNode start(boolean isHub, boolean withGas) {
    PrivateKey key = PrivateKey.random(new SecureRandom());
    if (withGas) {
      rpc.call(Object.class, "anvil_setBalance", key.address().toString(), "0x" + GAS.toString(16));
    }
    Endpoint any = Endpoint.ANY_LOOPBACK_PORT;
    NodeConfig config =
        NodeConfig.withDefaults(
                isHub, isHub ? any : null, any, any, null, PolicyConfig.DEFAULT, List.of(chain))
            .withBackup(BackupConfig.NONE)
            .withDatabase(isHub ? run.database().url() : null);
    return new WeekNode(
        run.directory().resolve(key.address().toString()), config, key, clock, wires);
  }

  private void beat() {
    clock.move(BEAT);
    awake.forEach(node -> node.time.wake());
    Waiting.pause(REAL_BEAT);
  }

  private void mine() {
    rpc.call(Object.class, "evm_setTime", now().getEpochSecond());
    rpc.call(Object.class, "evm_mine");
  }

  private static void requireInTime(int beats, String otherwise) {
    if (beats > MOST_BEATS) {
      throw new IllegalStateException(otherwise);
    }
  }
}
