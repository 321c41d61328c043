package io.sluice.hub.node;

import static io.sluice.hub.node.BookChecks.entries;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.hub.config.AssetConfig;
import io.sluice.hub.config.PolicyConfig;
import io.sluice.hub.home.FirstBudgets;
import io.sluice.persistence.database.Database;
import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The books of a hub, a customer with no gas and a shop, in a token of 6 decimals. */
@InProcess
class BooksTest extends NetworkFixture {
  private static final long DOLLAR = 1_000_000;

  private Address usdc;
  private TestNode hub;
  private TestNode alice;
  private TestNode shop;
  private String aliceChannel;
  private String shopChannel;

  @Test
  void theyEqualTheChainAndTheChannelsToTheUnit() {
    startNodes();
    assertBalanced(hub, alice, shop);
    alice.deposit(aliceChannel, usdc, 100 * DOLLAR).join();

    JsonNode given =
        alice.call("chan_getDepositAddress", "channelAddress", aliceChannel, "assetId", usdc);
    Address depositAddress = Address.parse(given.get("address").asText());
    network.mint(usdc, 50 * DOLLAR, depositAddress);
    Network.eventually()
        .until(
            () -> {
              network.advance(Duration.ofMinutes(1));
              return network.tokens(usdc, depositAddress) == 0;
            });
    network.catchUp();
    hub.deposit(shopChannel, usdc, 100 * DOLLAR).join();
    network.catchUp();
    pay(40 * DOLLAR);
    assertBalanced(hub, alice, shop);
    assertThat(entries(alice, "deposit"))
        .containsExactly(
            "wallet>channels " + 100 * DOLLAR,
            "outside>channels " + (50 * DOLLAR - given.get("fee").asLong()));
    assertThat(entries(hub, "forwarding_fee")).containsExactly("fees_earned>channels 40000");

    aShopWithNoGasIsPaidOutAndToldWhyNot();

    hub.restart();
    alice.restart().connect(hub);
    shop.connect(hub);
    hub.call("wallet_send", "assetId", usdc, "amount", Amount.of(7), "recipient", newAddress());
    network.mint(usdc, 11, hub.address);
    alice.withdraw(aliceChannel, usdc, 20 * DOLLAR, alice.address);
    alice.close(aliceChannel);
    alice.awaitStatus(aliceChannel, "closed");
    hub.awaitStatus(aliceChannel, "closed");
    assertBalanced(hub, alice, shop);

    assertThat(entries(hub, "outside")).containsExactly("outside>wallet 11");
    assertThat(entries(hub, "send")).containsExactly("wallet>outside 7");
    assertThat(entries(alice, "outside")).isEmpty();
    assertThat(entries(shop, "outside")).isEmpty();
    assertThat(entries(hub, "gas")).hasSize((int) network.transactionsOf(hub.address));
    JsonNode earned = row(hub, usdc);
    assertThat(earned.get("received").asLong()).as("the closing fee is a fee").isZero();
    assertThat(earned.get("fees").asLong())
        .isEqualTo(
            row(alice, usdc).get("feesPaid").asLong() + row(shop, usdc).get("feesPaid").asLong());
    BigInteger gas = Network.GAS.subtract(network.coins(hub.address));
    assertThat(row(hub, Network.ETH).get("gas").asText()).isEqualTo(gas.toString());
    assertThat(earned.get("netOfGas").asLong())
        .isEqualTo(earned.get("fees").asLong() - (long) Math.ceil(gas.doubleValue() * 300 / 1e12));
    assertThat(shop.command("books"))
        .containsIgnoringWhitespaces("Payments received 90 USDC")
        .contains("The entries equal");
    assertThat(shop.command("books", "--csv", "--asset", "USDC").lines())
        .filteredOn(line -> line.contains(",payment,channels,received,"))
        .hasSize(2);
    assertThat(
            shop.call("books_get", "from", network.clock.instant())
                .at("/balances/1/received")
                .asLong())
        .isZero();
  }

  @Test
  void whatNoEntryExplainsShowsAsADifferenceUnlessItsCauseIsKnown() throws IOException {
    hub = network.hub();
    alice = network.peer();
    aliceChannel = alice.open(hub, 1_000, 0);
    usdc = network.token;
    alice.payDirectly(aliceChannel, 100);
    assertBalanced(alice);

    // As an upgrade finds it: a funded channel and its payments, and no books.
    changeDatabase(
        alice,
        "DELETE FROM book_entry",
        "DELETE FROM book_total",
        "DELETE FROM book_mark",
        "INSERT INTO unbooked_channel SELECT id FROM channel");
    assertBalanced(alice);
    assertThat(entries(alice, "opening")).contains("unrecorded>channels 1000");

    alice.stop();
    Path copy = alice.copyDatabase();
    changeDatabase(alice, "UPDATE book_entry SET amount = 997 WHERE to_account = 'CHANNELS'");
    Network.eventually().until(() -> !row(alice, usdc).get("pending").asBoolean());
    assertThat(alice.command("books"))
        .contains("0.000000000000000003 TST more than the entries explain");

    alice.connect(hub);
    alice.payDirectly(aliceChannel, 30);
    alice.stop();
    alice.copyBack(copy);
    alice.start().connect(hub);
    alice.awaitBalances(aliceChannel, 870, 130);
    assertBalanced(alice);
    assertThat(entries(alice, "lost_history")).containsExactly("channels>unrecorded 30");

    network.setCoins(hub.address, BigInteger.ZERO);
    hub.awaitAlarm(" ETH to " + hub.address);
  }

  private void aShopWithNoGasIsPaidOutAndToldWhyNot() {
    assertThat(shop.alarms()).as("it needs no gas").isEmpty();
    Address beneficiary = newAddress();
    hub.call("settings_set", "assetId", usdc, "values", Map.of("withdrawalFee", "never"));
    shop.call(
        "settings_set",
        "assetId",
        usdc,
        "values",
        Map.of("beneficiary", beneficiary.toString(), "payoutThreshold", "30000000"));
    shop.awaitAlarm("the hub does not submit");

    hub.call("settings_set", "assetId", usdc, "values", Map.of("withdrawalFee", "3000000"));
    network.advance(Duration.ofMinutes(2));
    shop.awaitAlarm("their fee of 3 USDC is more than 5% of 40 USDC. They go out from 60 USDC");
    assertThat(shop.command("earnings")).contains("They go out from 60 USDC");

    shop.call("settings_set", "assetId", usdc, "values", Map.of("payoutFee", "1000"));
    shop.awaitAlarm("Raise payoutFee");
    shop.call(
        "settings_set", "assetId", usdc, "values", Collections.singletonMap("payoutFee", null));

    hub.stop();
    network.advance(Duration.ofMinutes(2));
    shop.awaitAlarm("is not connected");
    hub.start();
    alice.connect(hub);
    shop.connect(hub);
    pay(50 * DOLLAR);
    Network.eventually().until(() -> network.tokens(usdc, beneficiary) == 87 * DOLLAR);
    assertThat(shop.alarms()).isEmpty();
    hub.call("settings_set", "assetId", usdc, "values", Map.of("withdrawalFee", "500000"));
  }

  private void startNodes() {
    usdc = network.deployDollar();
    network.deployDepositFactory();
    AssetConfig token = new AssetConfig(usdc, "USDC", 6, AssetConfig.DEFAULT_FEE);
    hub =
        network
            .stopped(true, PolicyConfig.DEFAULT)
            .carrying(List.of(AssetConfig.ETHER, token.withCoinPrice(Amount.of(300 * DOLLAR))));
    alice = withNoGas(token);
    shop = withNoGas(token);
    network.mint(usdc, 1_000 * DOLLAR, hub.address);
    network.mint(usdc, 200 * DOLLAR, alice.address);
    FirstBudgets.save(
        hub.directory,
        List.of(new FirstBudgets.Budget("800", "USDC"), new FirstBudgets.Budget("1", "DAI")));
    hub.start().awaitAlarm("no asset is called DAI");
    assertThat(hub.call("settings_get", "assetId", usdc).at("/values/liquidityBudget").asLong())
        .isEqualTo(800 * DOLLAR);
    aliceChannel = alice.start().open(hub, 0, 0);
    shopChannel = shop.start().open(hub, 0, 0);
  }

  private TestNode withNoGas(AssetConfig token) {
    return network
        .withKey(PrivateKey.random(new SecureRandom()), false, PolicyConfig.DEFAULT)
        .carrying(List.of(AssetConfig.ETHER, token));
  }

  private void pay(long amount) {
    JsonNode invoice = shop.call("invoice_create", "assetId", usdc, "amount", Amount.of(amount));
    NodeCalls.succeeded(alice.call("pay_send", "invoice", invoice.get("invoice")));
  }

  private void assertBalanced(TestNode... nodes) {
    network.catchUp();
    for (TestNode node : nodes) {
      BookChecks.awaitBalanced(node);
      assertThat(sumOf(node, Network.ETH, "wallet"))
          .isEqualTo(network.coins(node.address))
          .hasToString(row(node, Network.ETH).get("wallet").asText());
      JsonNode token = row(node, usdc);
      assertThat(sumOf(node, usdc, "wallet"))
          .isEqualTo(network.tokens(usdc, node.address))
          .isEqualTo(token.get("wallet").asLong());
      assertThat(sumOf(node, usdc, "channels"))
          .isEqualTo(inChannels(node))
          .isEqualTo(token.get("channels").asLong());
    }
  }

  /** The hub proposed no channel, so its side is the second. */
  private long inChannels(TestNode node) {
    return Stream.of(aliceChannel, shopChannel)
        .filter(
            id ->
                id != null
                    && (node == hub || id.equals(node == alice ? aliceChannel : shopChannel)))
        .map(node::channel)
        .filter(state -> !state.get("status").asText().equals("closed"))
        .mapToLong(state -> state.at("/balances/1/amount/" + (node == hub ? 1 : 0)).asLong())
        .sum();
  }

  private static BigInteger sumOf(TestNode node, Address asset, String account) {
    BigInteger sum = BigInteger.ZERO;
    for (JsonNode entry : entries(node)) {
      if (Address.parse(entry.get("assetId").asText()).equals(asset)) {
        BigInteger amount = new BigInteger(entry.get("amount").asText());
        sum = entry.get("debit").asText().equals(account) ? sum.add(amount) : sum;
        sum = entry.get("credit").asText().equals(account) ? sum.subtract(amount) : sum;
      }
    }
    return sum;
  }

  private static JsonNode row(TestNode node, Address asset) {
    return node.call("books_get").at("/balances/" + (asset.isZero() ? 0 : 1));
  }

  private static void changeDatabase(TestNode node, String... statements) {
    node.stop();
    try (Database database = Database.open(node.directory.resolve("database"))) {
      database.write(handle -> Stream.of(statements).mapToInt(handle::execute).sum()).join();
    }
    node.start();
  }
}
