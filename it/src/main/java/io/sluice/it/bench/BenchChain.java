package io.sluice.it.bench;

import io.sluice.hub.chain.Chain;
import io.sluice.hub.chain.Deployer;
import io.sluice.hub.config.AssetConfig;
import io.sluice.hub.config.ChainConfig;
import io.sluice.hub.devnet.Anvil;
import io.sluice.persistence.database.Database;
import io.sluice.protocol.chain.LedgerCall;
import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.ledger.ChannelParams;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.LedgerId;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** A local chain with the ledger and a token, and a rich account that funds every channel. */
final class BenchChain implements AutoCloseable {
  private static final Amount TOKENS = new Amount(BigInteger.TEN.pow(36));
  private static final Amount GAS = new Amount(BigInteger.TEN.pow(20));

  private final Anvil anvil;
  private final Database database;
  private final Chain funder;

  private BenchChain(Anvil anvil, Database database, Chain funder) {
    this.anvil = anvil;
    this.database = database;
    this.funder = funder;
  }

  static BenchChain start(Path directory) throws IOException {
    Anvil anvil =
        Anvil.start(
            Anvil.Options.loggingTo(directory.resolve("anvil.log"))
                .withBlockTime(Duration.ofSeconds(1)));
    PrivateKey key = Anvil.devKey(0);
    ChainConfig config;
    try (Deployer deployer = Deployer.connect(anvil.rpcUrl(), key)) {
      LedgerId ledger = new LedgerId(anvil.chainId(), deployer.deployLedger().address());
      Address token = deployer.deployTestToken().address();
      deployer.mint(token, TOKENS, key.address());
      deployer.awaitAll();
      config =
          ChainConfig.withDefaults(
              ledger,
              List.of(anvil.rpcUrl()),
              0,
              List.of(new AssetConfig(token, "TST", 18, AssetConfig.DEFAULT_FEE)));
    }
    Database database = Database.create(directory.resolve("funder"));
    return new BenchChain(anvil, database, Chain.connect(config, key, database, Clock.systemUTC()));
  }

  /** The shipped settings. */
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

  void giveGas(Address account) {
    try (Deployer deployer = Deployer.connect(anvil.rpcUrl(), Anvil.devKey(1))) {
      deployer.await(deployer.sendCoin(GAS, account));
    }
  }

  CompletableFuture<?> deposit(ChannelParams channel, Address party, Amount amount) {
    return funder.submit(
        "deposit:" + channel.id(),
        new LedgerCall.Deposit(channel, party, asset().token(), amount),
        null);
  }

  @Override
  public void close() {
    try (anvil;
        database) {
      funder.close();
    }
  }
}
