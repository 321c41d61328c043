package io.sluice.hub.node;

import static io.sluice.hub.node.Network.ETH;
import static io.sluice.hub.node.Network.eventually;
import static io.sluice.hub.node.NetworkFixture.newAddress;
import static io.sluice.hub.node.NetworkFixture.newSecret;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.hub.chain.Chain;
import io.sluice.hub.chain.Deployer;
import io.sluice.hub.chain.Wallets;
import io.sluice.hub.config.AssetConfig;
import io.sluice.hub.config.ChainConfig;
import io.sluice.hub.config.Finality;
import io.sluice.hub.time.Scheduler;
import io.sluice.persistence.database.Database;
import io.sluice.protocol.chain.GasUse;
import io.sluice.protocol.chain.LedgerCall;
import io.sluice.protocol.chain.RevealSteps;
import io.sluice.protocol.chain.Timing;
import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.LedgerId;
import io.sluice.protocol.value.Secret;
import java.io.IOException;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A hub and two peers on a real geth. Only {@code mvn verify -Pgeth} runs it. */
@Execution(ExecutionMode.CONCURRENT)
@Timeout(600)
class GethScenario {
  /** A hundredth of the coin or of the token, both of which have 18 decimals. */
  private static final long CENT = 10_000_000_000_000_000L;

  private static final long MINTED = 500 * CENT;

  private final PrivateKey deployerKey = newKey();
  private final PrivateKey hubKey = newKey();
  private final PrivateKey aliceKey = newKey();
  private final PrivateKey bobKey = newKey();

  @TempDir(cleanup = CleanupMode.ON_SUCCESS)
  private Path directory;

  private Address token;
  private Wallets wallets;

  @ParameterizedTest
  @EnumSource
  void fromDeployThroughADisputeToTheExactPayout(Geth.Rules rules)
      throws IOException, InterruptedException {
    try (Geth geth = new Geth(directory.resolve("geth"), rules, deployerKey.address());
        Wallets opened = Wallets.connect(geth.url)) {
      wallets = opened;
      ChainConfig chain = deploy(geth);
      payAndDispute(chain);
      GasUse table = revealAFullBatch(chain);

      Map<String, List<Long>> used = GasOnGeth.used(geth, chain.ledger().contract());
      System.out.printf("Gas under %s: %s%nThe node's table: %s%n", rules, used, table);
      assertThat(used.get("deploy").get(0) > 1 << 24).isEqualTo(rules == Geth.Rules.AMSTERDAM);
      assertNear(table.reveal(1), used.get("reveal").get(0));
      assertNear(table.reveal(RevealSteps.MAX_BATCH), used.get("reveal").get(1));
      assertNear(table.startDispute(), used.get("dispute").get(0));
      assertNear(table.withdrawal(), used.get("withdraw").get(0));
      assertNear(table.payout(), used.get("close").get(0));
    }
  }

  private ChainConfig deploy(Geth geth) {
    try (Deployer deployer = Deployer.connect(geth.url, deployerKey)) {
      Address ledger = deployer.deployStandardLedger().address();
      token = deployer.deployTestToken().address();
      for (PrivateKey key : List.of(hubKey, aliceKey)) {
        deployer.mint(token, Amount.of(MINTED), key.address());
        deployer.sendCoin(Amount.of(100 * CENT), key.address());
      }
      deployer.awaitAll();
      // Nothing is set but the coin's price, as with a preset.
      AssetConfig priced =
          new AssetConfig(token, "TST", 18, AssetConfig.DEFAULT_FEE)
              .withCoinPrice(Amount.of(100 * CENT));
      return new ChainConfig(
          new LedgerId(deployer.chainId(), ledger),
          List.of(geth.url),
          0,
          Finality.depth(1),
          Duration.ofMillis(500),
          new Timing(seconds(15), seconds(2), seconds(10), seconds(5)),
          seconds(80),
          seconds(60),
          List.of(AssetConfig.ETHER, priced));
    }
  }

  /** Bob never has gas. Alice is paid out to a new account, after she has gone for good. */
  private void payAndDispute(ChainConfig chain) {
    Address alicesPayout = newAddress();
    Address shop = newAddress();
    try (GethNode hub = new GethNode(directory.resolve("hub"), hubKey, true, null, chain);
        GethNode alice =
            new GethNode(directory.resolve("a"), aliceKey, false, alicesPayout, chain);
        GethNode bob = new GethNode(directory.resolve("b"), bobKey, false, null, chain)) {
      String alices = open(alice, hub);
      String bobs = open(bob, hub);
      CompletableFuture.allOf(
              alice.deposit(alices, token, 100 * CENT),
              alice.deposit(alices, ETH, 10 * CENT),
              hub.deposit(bobs, token, 50 * CENT))
          .join();
      hub.awaitBalances(alices, 100 * CENT, 0);
      bob.awaitBalances(bobs, 0, 50 * CENT);

      for (int i = 0; i < 3; i++) {
        JsonNode bill = bob.call("invoice_create", "assetId", token, "amount", Amount.of(CENT));
        NodeCalls.succeeded(alice.call("pay_send", "invoice", bill.get("invoice")));
      }
      alice.withdraw(alices, token, 5 * CENT, shop);
      alice.withdraw(alices, ETH, 4 * CENT, shop);
      awaitBalance(token, shop, 5 * CENT);
      awaitBalance(ETH, shop, 4 * CENT);

      Secret secret = newSecret();
      JsonNode lock = lock(alice, alices, bob, bobs, 20 * CENT, secret);
      alice.close();
      bob.resolve(lock, secret.value());
      bob.awaitBalances(bobs, 23 * CENT, 27 * CENT);
      hub.dispute(alices);
      bob.close(bobs);

      long fees = 23 * CENT / 1_000;
      // The hub's fee for submitting Bob's close follows the price of gas.
      long closingFee =
          23 * CENT
              - eventually()
                  .until(
                      () -> wallets.balance(token, bob.address).longValueExact(), paid -> paid > 0);
      assertThat(closingFee).isBetween(1L, CENT / 2);
      awaitBalance(token, alicesPayout, (100 - 5 - 23) * CENT - fees);
      awaitBalance(ETH, alicesPayout, 6 * CENT);
      awaitBalance(token, hub.address, MINTED + fees + closingFee);
      awaitBalance(token, chain.ledger().contract(), 0);
      awaitBalance(ETH, chain.ledger().contract(), 0);
      hub.awaitStatus(alices, "closed");
    }
  }

  /** Gives the table that a node makes of this chain. */
  private GasUse revealAFullBatch(ChainConfig config) {
    try (Database database = Database.create(directory.resolve("stranger"));
        Chain chain = Chain.connect(config, deployerKey, database, Scheduler.system())) {
      List<Secret> secrets =
          Stream.generate(NetworkFixture::newSecret).limit(RevealSteps.MAX_BATCH).toList();
      chain.submit("reveal", new LedgerCall.RevealSecrets(secrets), null).join();
      return chain.view().gas().use();
    }
  }

  private static String open(GethNode peer, GethNode hub) {
    Stream.of(peer, hub)
        .forEach(
            node ->
                eventually().until(() -> node.call("node_info").at("/chains/0/fresh").asBoolean()));
    peer.connect(hub);
    return peer.call("chan_setup", "counterpartyIdentifier", hub.address)
        .get("channelAddress")
        .asText();
  }

  private JsonNode lock(
      GethNode payer, String from, GethNode payee, String to, long amount, Secret secret) {
    payer.call(
        "chan_createTransfer",
        "channelAddress",
        from,
        "type",
        "HashlockTransfer",
        "assetId",
        token,
        "amount",
        Amount.of(amount),
        "recipient",
        payee.address,
        "details",
        Map.of("lockHash", secret.hash().toString()));
    return eventually().until(() -> payee.transfers(to), open -> open.size() == 1).get(0);
  }

  private void awaitBalance(Address asset, Address owner, long units) {
    eventually()
        .atMost(Duration.ofMinutes(3))
        .pollInterval(Duration.ofMillis(500))
        .untilAsserted(() -> assertThat(wallets.balance(asset, owner)).isEqualTo(units));
  }

  private static void assertNear(long table, long used) {
    assertThat((double) table / used).as("%d for %d", table, used).isBetween(0.8, 1.6);
  }

  private static Duration seconds(long seconds) {
    return Duration.ofSeconds(seconds);
  }

  private static PrivateKey newKey() {
    return PrivateKey.random(new SecureRandom());
  }
}
