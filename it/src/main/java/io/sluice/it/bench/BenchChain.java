package io.sluice.it.bench;

import io.sluice.hub.chain.Chain;
import io.sluice.hub.chain.Deployer;
import io.sluice.hub.config.AssetConfig;
import io.sluice.hub.config.ChainConfig;
import io.sluice.hub.config.Finality;
import io.sluice.hub.devnet.Anvil;
import io.sluice.hub.devnet.AnvilClient;
import io.sluice.hub.time.Scheduler;
import io.sluice.persistence.database.Database;
import io.sluice.protocol.chain.ChainEvent;
import io.sluice.protocol.chain.LedgerCall;
import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.LedgerId;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;

/** A local chain with the ledger and a token, and a contract that funds every channel. */
final class BenchChain implements AutoCloseable {
  private static final Amount TOKENS = new Amount(BigInteger.TEN.pow(36));
  private static final Amount GAS = new Amount(BigInteger.TEN.pow(20));

  private final Anvil anvil;
  private final Database database;
  private final Chain funder;
  private final AnvilClient rpc;
  private final BulkDeposits bulk;
  private final Map<ChannelId, MemoryPeer> peers = new ConcurrentHashMap<>();
  private long lastDepositBlock;

  private BenchChain(Anvil anvil, Database database, Chain funder, BulkDeposits bulk) {
    this.anvil = anvil;
    this.rpc = new AnvilClient(anvil.rpcUrl());
    this.bulk = bulk;
    this.database = database;
    this.funder = funder;
    funder.watch(
        events -> {
          events.forEach(this::deliver);
          return CompletableFuture.completedFuture(null);
        });
  }

  static BenchChain start(Path directory, Amount revealCost) throws IOException {
    Anvil anvil =
        Anvil.start(
            Anvil.Options.loggingTo(directory.resolve("anvil.log"))
                .withBlockTime(Duration.ofSeconds(1))
                .withArguments(
                    "--gas-limit",
                    Long.toString(BulkDeposits.BLOCK_GAS),
                    "--prune-history",
                    "48",
                    "--no-request-size-limit"));
    BulkDeposits bulk = new BulkDeposits(new AnvilClient(anvil.rpcUrl()));
    PrivateKey key = Anvil.devKey(0);
    ChainConfig config;
    try (Deployer deployer = Deployer.connect(anvil.rpcUrl(), key)) {
      LedgerId ledger = new LedgerId(anvil.chainId(), deployer.deployLedger().address());
      Address token = deployer.deployTestToken().address();
      deployer.mint(token, TOKENS, bulk.contract());
      deployer.awaitAll();
      ChainConfig usual =
          ChainConfig.withDefaults(
              ledger,
              List.of(anvil.rpcUrl()),
              0,
              List.of(
                  new AssetConfig(
                      token, "TST", 18, AssetConfig.DEFAULT_FEE, revealCost, Amount.MAX)));
      // As on a devnet. An idle node would see the benchmark's deposits over a minute late.
      config =
          new ChainConfig(
              ledger,
              usual.rpcUrls(),
              usual.startBlock(),
              usual.finality(),
              Duration.ofSeconds(1),
              usual.timing(),
              usual.disputeTimeout(),
              usual.lockTime(),
              usual.assets());
    }
    // A watcher complains until the ledger's own block is confirmed.
    new AnvilClient(anvil.rpcUrl()).mineBlocks(confirmations(config));
    Database database = Database.create(directory.resolve("funder"));
    return new BenchChain(
        anvil, database, Chain.connect(config, key, database, Scheduler.system()), bulk);
  }

  /** The shipped settings, with a poll every second. */
  ChainConfig config() {
    return funder.config();
  }

  Asset asset() {
    return new Asset(config().ledger(), config().assets().get(0).token());
  }

  /** All the peers share this one view of the chain. */
  Chain shared() {
    return funder;
  }

  void giveGas(Address... accounts) {
    try (Deployer deployer = Deployer.connect(anvil.rpcUrl(), Anvil.devKey(1))) {
      for (Address account : accounts) {
        deployer.sendCoin(GAS, account);
      }
      deployer.awaitAll();
    }
  }

  void giveTokens(Amount amount, Address... accounts) {
    try (Deployer deployer = Deployer.connect(anvil.rpcUrl(), Anvil.devKey(1))) {
      for (Address account : accounts) {
        deployer.mint(asset().token(), amount, account);
      }
      deployer.awaitAll();
    }
  }

  /** Mines enough blocks to confirm whatever is mined already. */
  void confirm() {
    rpc.mineBlocks(confirmations(config()));
  }

  void deliverTo(MemoryPeer peer) {
    peers.put(peer.state().id(), peer);
  }

  /** Returns once they are confirmed. */
  void deposit(List<LedgerCall.Deposit> deposits) {
    bulk.make(asset(), deposits);
    lastDepositBlock = rpc.headBlock();
    confirm();
  }

  long lastDepositBlock() {
    return lastDepositBlock;
  }

  void mineEvery(Duration interval) {
    rpc.mineEvery(interval);
  }

  List<ProcessHandle> processes() {
    return ProcessHandle.of(anvil.pid()).stream().toList();
  }

  @Override
  public void close() {
    try (anvil;
        database) {
      funder.close();
    }
  }

  private void deliver(ChainEvent event) {
    MemoryPeer peer = peers.get(event.channel());
    if (peer != null) {
      peer.tell(new Input.FromChain(List.of(event)));
    }
  }

  private static int confirmations(ChainConfig config) {
    return ((Finality.Depth) config.finality()).blocks();
  }
}
