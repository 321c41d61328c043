package io.sluice.hub.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.hub.chain.ChainProxy;
import io.sluice.hub.chain.ledger.DepositFactoryCalls;
import io.sluice.hub.chain.ledger.TokenContracts;
import io.sluice.hub.config.AssetConfig;
import io.sluice.hub.config.NodeConfig;
import io.sluice.hub.config.PolicyConfig;
import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.gasless.DepositAdmission;
import io.sluice.protocol.message.GaslessMessage;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Denomination;
import java.io.StringWriter;
import java.security.SecureRandom;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/**
 * Customers who hold a token of 6 decimals and never any gas, at a hub that has only a coin price.
 */
@InProcess
class GaslessTest extends NetworkFixture {
  private static final Denomination USDC = new Denomination("USDC", 6);
  private static final long DOLLAR = 1_000_000;

  private Address usdc;
  private TestNode hub;
  private TestNode alice;
  private String channel;

  @BeforeEach
  void startNodes() {
    usdc = network.deployDollar();
    network.deployDepositFactory();
    AssetConfig token = new AssetConfig(usdc, "USDC", 6, AssetConfig.DEFAULT_FEE);
    hub =
        network
            .stopped(true, PolicyConfig.DEFAULT)
            .carrying(List.of(AssetConfig.ETHER, token.withCoinPrice(USDC.parse("300"))))
            .start();
    alice = customer(PrivateKey.random(new SecureRandom())).start();
    alice.connect(hub);
    channel =
        alice
            .call("chan_setup", "counterpartyIdentifier", hub.address)
            .get("channelAddress")
            .asText();
    Network.eventually().until(() -> !alice.call("node_info").at("/chains/0/hasGas").asBoolean());
  }

  @Test
  void aCustomerWithTokensDepositsWithdrawsAndClosesForTheFeesThatWereShown() {
    network.mint(usdc, 200 * DOLLAR, alice.address);
    assertThat(alice.command("deposit", "0.5 USDC")).contains("more than 5% of 0.5 USDC", "--fee");
    assertThat(alice.command("deposit", "100 USDC", "--fee", "0.000001 USDC"))
        .contains("the hub asks a fee of");
    assertThat(alice.command("deposit", "200 USDC"))
        .contains("the wallet has 200 USDC", "comes on top");

    long depositFee = feeShownBy("deposit", "100 USDC", "--id", "first");
    alice.command("deposit", "100 USDC", "--id", "first");
    assertThat(held(alice.address)).isEqualTo(100 * DOLLAR - depositFee);
    assertThat(held(hub.address)).isEqualTo(depositFee);
    assertThat(spendable()).isEqualTo(100 * DOLLAR);
    alice.awaitEvents("deposit", "started 100000000", "confirmed 100000000");
    network.catchUp();

    long withdrawalFee = feeShownBy("withdraw", "40 USDC");
    assertThat(held(alice.address)).isEqualTo(140 * DOLLAR - depositFee);
    hub.call("peer_ban", "address", alice.address);
    long fees = depositFee + withdrawalFee + feeShownBy("close");

    assertThat(held(alice.address)).isEqualTo(200 * DOLLAR - fees);
    assertThat(held(hub.address)).isEqualTo(fees);
    assertThat(held(network.chain.ledger().contract())).isZero();
    assertThat(network.transactionsOf(alice.address)).isZero();
    assertThat(network.transactionsOf(hub.address)).isEqualTo(3);
  }

  @Test
  void aDepositIsMadeOnceThroughRestartsOfBothAndCanRepeatOnlyOnceItHasExpired() {
    network.mint(usdc, 300 * DOLLAR, alice.address);
    alice.sent.hold(GaslessMessage.DepositRequest.class);
    CompletableFuture<JsonNode> lost = deposit();
    alice.sent.awaitHeld(GaslessMessage.DepositRequest.class);
    network.advance(Duration.ofHours(1));
    assertThatThrownBy(lost::join).hasMessageContaining("nothing was paid");
    alice.sent.release();

    long fee = hubFee("deposit");
    network.miner.pause();
    deposit();
    awaitPendingTransaction();
    alice.restart();
    hub.restart();
    alice.connect(hub);
    CompletableFuture<JsonNode> repeat = deposit();
    network.miner.resume();
    repeat.join();
    deposit().join();

    assertThat(spendable()).isEqualTo(100 * DOLLAR);
    assertThat(held(alice.address)).isEqualTo(200 * DOLLAR - fee);
    assertThat(network.transactionsOf(hub.address)).isEqualTo(1);
  }

  @Test
  void whatAnExchangeSendsIsDepositedWhileThePeerIsAwayAndTheRestComesBackWithOnlyTheKey() {
    assertRefused(
        Reason.FEE_TOO_LOW,
        "USDC",
        () ->
            alice.call(
                "chan_getDepositAddress", "channelAddress", channel, "assetId", usdc, "fee", "1"));
    JsonNode given =
        alice.call("chan_getDepositAddress", "channelAddress", channel, "assetId", usdc);
    Address address = Address.parse(given.get("address").asText());
    long fee = given.get("fee").asLong();
    assertThat(alice.command("deposit-address", "USDC", "--qr"))
        .contains(address.toString(), "\u2588");
    alice.stop();
    hub.restart();

    for (int times = 1; times <= 2; times++) {
      network.mint(usdc, 50 * DOLLAR, address);
      Network.eventually()
          .until(
              () -> {
                network.advance(Duration.ofMinutes(1));
                return held(address) == 0;
              });
      assertThat(held(hub.address)).isEqualTo(times * fee);
    }
    alice.start().connect(hub);
    network.catchUp();
    assertThat(spendable()).isEqualTo(100 * DOLLAR - 2 * fee);

    long withdrawalFee = hubFee("withdrawal");
    alice.withdraw(channel, usdc, spendable() - withdrawalFee, alice.address);
    alice.close(channel);
    alice.awaitStatus(channel, "closed");
    long kept = 100 * DOLLAR - 2 * fee - withdrawalFee;
    assertThat(held(alice.address)).isEqualTo(kept);
    assertThat(network.transactionsOf(alice.address)).isZero();
    assertThat(network.transactionsOf(hub.address)).isEqualTo(3);

    hub.stop();
    alice.stop();
    network.mint(usdc, 7 * DOLLAR, address);
    network.mint(network.token, 5, address);
    network.setCoins(alice.address, Network.GAS);
    TestNode again = customer(alice.key).start();
    Network.eventually().until(() -> again.call("chan_getChannelStates").size() == 1);
    assertThat(again.command("deposit-refund", address.toString()))
        .contains("Sent to the payout address");
    again.call("chan_refundDepositAddress", "address", address, "assetId", network.token);
    assertThat(held(alice.address)).isEqualTo(kept + 7 * DOLLAR);
    assertThat(network.tokens(alice.address)).isEqualTo(5);
  }

  @Test
  void aCustomerWithOnlyItsKeyAndNoGasPaysTheFeeFromItsFrozenChannelAndLeaves() {
    network.mint(usdc, 200 * DOLLAR, alice.address);
    deposit().join();
    long depositFee = held(hub.address);
    alice.stop();

    alice = customer(alice.key).start();
    Network.eventually().until(() -> alice.call("chan_getChannelStates").size() == 1);
    alice.connect(hub);
    alice.awaitStatus(channel, "frozen");
    long closingFee = feeShownBy("resume", "--close", "--yes");
    alice.awaitStatus(channel, "closed");

    assertThat(held(alice.address)).isEqualTo(200 * DOLLAR - depositFee - closingFee);
    assertThat(network.transactionsOf(alice.address)).isZero();
  }

  @Test
  void theKeyAndTheRecoveryCodeGetBackWhatWasSentForAChannelThatTheChainNeverSaw() {
    JsonNode given =
        alice.call("chan_getDepositAddress", "channelAddress", channel, "assetId", usdc);
    String address = given.get("address").asText();
    String code = given.get("recoveryCode").asText();
    assertThat(alice.command("deposit-address", "USDC")).contains(code);
    hub.stop();
    alice.stop();
    network.mint(usdc, 7 * DOLLAR, Address.parse(address));
    network.setCoins(alice.address, Network.GAS);
    TestNode again = customer(alice.key).start();

    assertThat(again.command("deposit-refund", address)).contains("give its recovery code");
    assertThat(again.command("deposit-refund", address, "--recovery-code", code.substring(4)))
        .contains("not a whole recovery code");
    assertThat(again.command("deposit-refund", usdc.toString(), "--recovery-code", code))
        .contains("for another deposit address");
    again.command("deposit-refund", address, "--recovery-code", code);
    assertThat(held(alice.address)).isEqualTo(7 * DOLLAR);
  }

  @Test
  void theHubSendsNothingForAWalletWhoseCodeTheTokenMightRun() {
    network.mint(usdc, 200 * DOLLAR, alice.address);
    network.ask("anvil_setCode", alice.address.toString(), "0xef0100" + "11".repeat(20));

    assertThatThrownBy(deposit()::join).hasMessageContaining("smart account");
    assertThat(network.transactionsOf(hub.address)).isZero();
  }

  @Test
  void theHubDoesNotSendADepositThatHasBecomeMuchDearerSinceItWasMeasured() {
    network.mint(usdc, 200 * DOLLAR, alice.address);
    String factory =
        new DepositFactoryCalls(network.chain.ledger().contract()).factory().toString();
    AtomicInteger estimates = new AtomicInteger();
    try (ChainProxy provider = new ChainProxy(network.chain.rpcUrls().get(0))) {
      provider.override(
          (method, params) ->
              method.equals("eth_estimateGas")
                      && params.toString().contains(factory)
                      && estimates.incrementAndGet() > 1
                  ? Optional.of(params.objectNode().put("result", "0x4c4b40"))
                  : Optional.empty());
      restartHubBehind(provider);
      alice.connect(hub);

      assertThatThrownBy(deposit()::join).hasMessageContaining("5000000 gas");
      assertThat(network.transactionsOf(hub.address)).isZero();
      hub.stop();
    }
  }

  @Test
  void aWalletThatBacksOutCostsTheHubOneTransactionAndHoldsUpNobodyElse() {
    network.mint(usdc, 200 * DOLLAR, alice.address);
    network.miner.pause();
    CompletableFuture<JsonNode> deposit = deposit();
    awaitPendingTransaction();
    network.setCoins(alice.address, Network.GAS);
    network.ask("anvil_impersonateAccount", alice.address.toString());
    String away =
        TokenContracts.transfer(usdc, Amount.of(200 * DOLLAR), newAddress()).data().toString();
    network.ask(
        "eth_sendTransaction",
        Map.of(
            "from",
            alice.address.toString(),
            "to",
            usdc.toString(),
            "data",
            away,
            "gasPrice",
            "0x174876e800"));
    network.miner.resume();
    assertThatThrownBy(deposit::join).hasMessageContainingAll("may until", "reverted");

    TestNode bob = customer(PrivateKey.random(new SecureRandom()));
    network.mint(usdc, 200 * DOLLAR, bob.address);
    bob.start().connect(hub);
    String bobs =
        bob.call("chan_setup", "counterpartyIdentifier", hub.address)
            .get("channelAddress")
            .asText();
    bob.deposit(bobs, usdc, 100 * DOLLAR).join();
    assertThat(network.transactionsOf(hub.address)).isEqualTo(2);
  }

  @Test
  void manyAddressesCostTheHubOneRequestAMinute() {
    for (int i = 0; i < DepositAdmission.MAX_ADDRESSES_IN_A_CHANNEL; i++) {
      alice.call(
          "chan_getDepositAddress",
          "channelAddress",
          channel,
          "assetId",
          usdc,
          "fee",
          Amount.of(DOLLAR + i));
    }
    String factory =
        new DepositFactoryCalls(network.chain.ledger().contract()).factory().toString();
    AtomicInteger requests = new AtomicInteger();
    try (ChainProxy provider = new ChainProxy(network.chain.rpcUrls().get(0))) {
      provider.override(
          (method, params) -> {
            requests.addAndGet(params.toString().contains(factory) ? 1 : 0);
            return Optional.empty();
          });
      alice.stop();
      restartHubBehind(provider);
      Instant from = network.clock.instant();

      Network.eventually()
          .until(
              () -> {
                network.advance(Duration.ofSeconds(30));
                return requests.get() >= 4;
              });

      assertThat(requests.get() - 1L)
          .isLessThanOrEqualTo(Duration.between(from, network.clock.instant()).toMinutes() + 1);
      hub.stop();
    }
  }

  private void restartHubBehind(ChainProxy provider) {
    hub.configured(
            old ->
                NodeConfig.withDefaults(
                    true,
                    old.wireListen(),
                    old.apiListen(),
                    old.clusterListen(),
                    null,
                    old.policy(),
                    List.of(old.chains().get(0).withRpcUrls(List.of(provider.url())))))
        .restart();
  }

  private void awaitPendingTransaction() {
    Network.eventually()
        .until(() -> Long.decode(network.ask("txpool_status").get("pending").asText()) == 1);
  }

  private TestNode customer(PrivateKey key) {
    return network
        .withKey(key, false, PolicyConfig.DEFAULT)
        .carrying(
            List.of(AssetConfig.ETHER, new AssetConfig(usdc, "USDC", 6, AssetConfig.DEFAULT_FEE)));
  }

  private CompletableFuture<JsonNode> deposit() {
    return alice.callAsync(
        "chan_deposit",
        "channelAddress",
        channel,
        "assetId",
        usdc,
        "amount",
        Amount.of(100 * DOLLAR),
        "paymentId",
        "one");
  }

  private long hubFee(String service) {
    return alice
        .call("chan_getHubFee", "channelAddress", channel, "assetId", usdc, "service", service)
        .get("fee")
        .asLong();
  }

  private long feeShownBy(String... command) {
    StringWriter output = new StringWriter();
    assertThat(alice.execute(output, command)).as("%s", output).isZero();
    Matcher fee = Pattern.compile("for a fee of (\\S+) USDC").matcher(output.toString());
    assertThat(fee.find()).as("%s", output).isTrue();
    return USDC.parse(fee.group(1)).units().longValueExact();
  }

  private long spendable() {
    return alice.channel(channel).at("/balances/1/amount/0").asLong();
  }

  private long held(Address owner) {
    return network.tokens(usdc, owner);
  }
}
