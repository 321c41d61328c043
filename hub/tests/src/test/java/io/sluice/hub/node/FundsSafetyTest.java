package io.sluice.hub.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sluice.hub.config.AssetConfig;
import io.sluice.hub.config.PolicyConfig;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Hashes;
import java.math.BigInteger;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

/** Funds reach whom they are meant for, and only in a token that the ledger can pay. */
class FundsSafetyTest extends HubFixture {
  /** PUSH0 PUSH0 REVERT */
  private static final String REFUSES_COINS = "0x5f5ffd";

  /** Reverts unless the call is part of a transaction, which has a gas price. */
  private static final String TAKES_COINS_ONLY_ON_TRIAL = "0x3a600557005b5f5ffd";

  private final Address beneficiary = newAddress();

  @Test
  void aTokensPayoutKeepsToTheCapOnGasWithNoPriceSet() {
    TestNode bob = network.peer();
    String small = bob.open(hub, 0, 9_000);
    String large = bob.open(hub, 0, 9_000);
    bob.set(Map.of("beneficiary", beneficiary.toString(), "payoutThreshold", "20"));

    // By the token's reveal cost, the gas is worth 3.
    earn(bob, small, 30);
    earn(bob, large, 5_000);

    awaitSettlements(bob, "payout 5000");
    assertThat(bob.call("pay_list", "kind", "withdrawal")).hasSize(1);

    bob.stop();
    bob.carrying(List.of(new AssetConfig(network.token, "TST", 18, AssetConfig.DEFAULT_FEE)));
    bob.start().connect(hub);
    earn(bob, small, 4_000);
    bob.awaitAlarm("coinPrice");
    assertThat(bob.call("pay_list", "kind", "withdrawal")).hasSize(1);

    bob.set(Map.of("coinPrice", "1"));
    awaitSettlements(bob, "payout 4030", "payout 5000");
    assertThat(bob.alarms()).isEmpty();
  }

  @Test
  void theEarningsOfAClosedChannelReachTheBeneficiaryWhoeverClosedIt() {
    Address payout = newAddress();
    TestNode bob = network.peer();
    String theirs = bob.open(hub, 700, 9_000);
    String ours =
        bob.call("chan_setup", "counterpartyIdentifier", hub.address, "payoutAddress", payout)
            .get("channelAddress")
            .asText();
    CompletableFuture.allOf(
            bob.deposit(ours, network.token, 500), hub.deposit(ours, network.token, 9_000))
        .join();
    network.catchUp();
    bob.set(Map.of("beneficiary", beneficiary.toString()));
    earn(bob, ours, 1_000);
    earn(bob, theirs, 2_000);

    bob.close(ours);
    awaitSettlements(bob, "close 500", "payout 1000");
    assertThat(network.tokens(beneficiary)).isEqualTo(1_000);
    assertThat(network.tokens(payout)).as("the deposit").isEqualTo(500);

    // What the wallet owes waits for gas, also over a restart.
    network.setCoins(bob.address, BigInteger.ZERO);
    hub.close(theirs);
    bob.awaitAlarm("no gas to spare");
    bob.stop();
    network.setCoins(bob.address, Network.GAS);
    network.ask("evm_mine");
    bob.start();
    awaitSettlements(bob, "sweep 2000", "close 2700", "close 500", "payout 1000");
    assertThat(network.tokens(beneficiary)).isEqualTo(3_000);
    assertThat(network.tokens(bob.address)).isEqualTo(Network.TOKENS - 500);
  }

  @Test
  void nothingIsSentToATokensOwnContract() {
    TestNode bob = network.peer();
    String channel = bob.open(hub, 1_000, 0);
    Address token = network.token;

    for (Runnable call :
        List.<Runnable>of(
            () -> bob.set(Map.of("beneficiary", token.toString())),
            () -> bob.withdraw(channel, token, 1, token),
            () -> bob.call("wallet_send", "assetId", token, "amount", "1", "recipient", token),
            () -> bob.call("wallet_claim", "assetId", token, "recipient", token),
            () ->
                bob.call(
                    "chan_setup", "counterpartyIdentifier", hub.address, "payoutAddress", token))) {
      assertThatThrownBy(call::run).hasMessageContaining("would be lost");
    }
    assertThat(network.tokens(token)).isZero();
  }

  @Test
  void coinIsNotSentToAContractThatRefusesItAndARefusalIsNotListedAsPaid() {
    TestNode bob = network.peer();
    String channel = bob.open(hub, 0, 0);
    long earned = 100_000_000_000_000_000L;
    hub.deposit(channel, Network.ETH, 2 * earned).join();
    network.catchUp();
    Map<String, String> payouts =
        Map.of("beneficiary", beneficiary.toString(), "payoutThreshold", "1");
    bob.call("settings_set", "values", payouts);
    network.ask("anvil_setCode", beneficiary.toString(), REFUSES_COINS);
    network.catchUp();

    hub.call("pay_send", "channelAddress", channel, "assetId", Network.ETH, "amount", "" + earned);

    bob.awaitAlarm(beneficiary + " does not take ETH");
    assertThatThrownBy(() -> bob.call("settings_set", "values", payouts))
        .hasMessageContaining("does not take ETH");
    assertRefused(
        Reason.INVALID_PROPOSAL,
        "does not take ETH",
        () ->
            bob.call(
                "chan_setup", "counterpartyIdentifier", hub.address, "payoutAddress", beneficiary));
    bob.set(payouts);
    bob.call("settings_set", "values", Map.of("beneficiary", ""));
    assertRefused(
        Reason.TRANSACTION_FAILED,
        "does not take ETH",
        () -> bob.withdraw(channel, Network.ETH, 7, beneficiary));
    assertThat(bob.call("pay_list", "kind", "withdrawal")).isEmpty();

    network.ask("anvil_setCode", beneficiary.toString(), TAKES_COINS_ONLY_ON_TRIAL);
    network.catchUp();
    assertThat(bob.withdraw(channel, Network.ETH, 7, beneficiary).path("credited").asBoolean())
        .isTrue();
    assertThat(bob.withdraw(channel, Network.ETH, 8, newAddress()).has("credited")).isFalse();
    assertThat(network.coins(beneficiary)).isZero();
    assertThat(bob.call("settlement_list"))
        .map(row -> row.path("credited").asBoolean())
        .containsExactly(false, true);
    assertThat(bob.command("settlements")).containsOnlyOnce("(refused: a credit)");
  }

  @Test
  void noMoreIsTakenOfATokenOfWhichTheLedgerHoldsLessThanItOwes() {
    TestNode alice = network.peer();
    TestNode bob = network.stopped(false, PolicyConfig.DEFAULT);
    String aliceChannel = alice.open(hub, 10_000, 0);
    alice.withdraw(aliceChannel, network.token, 1_000, newAddress());
    String bobChannel = bob.start().open(hub, 0, 5_000);
    Address ledger = network.chain.ledger().contract();
    long owed = network.tokens(ledger);

    // Far more than Bob's own channel needs is left.
    setTokens(ledger, owed - 1);
    try {
      network.catchUp();
      assertRefused(
          Reason.ASSET_UNBACKED,
          "TST",
          () ->
              bob.call(
                  "chan_deposit",
                  "channelAddress",
                  bobChannel,
                  "assetId",
                  network.token,
                  "amount",
                  "1"));
      hub.awaitAlarm("less TST than it owes");
      assertFailed(Reason.ASSET_UNBACKED, alice.call("pay_send", "invoice", bob.invoice(100)));
      bob.stop();
      assertThat(bob.start().alarms()).anyMatch(alarm -> alarm.contains("less TST than it owes"));
      bob.connect(hub);
      assertFailed(
          Reason.ASSET_UNBACKED,
          hub.call(
              "pay_send", "channelAddress", bobChannel, "assetId", network.token, "amount", "1"));
      alice.deposit(aliceChannel, Network.ETH, 1).join();
      alice.withdraw(aliceChannel, network.token, 2_000, beneficiary);
      assertThat(network.tokens(beneficiary)).as("the way out stays open").isEqualTo(2_000);
    } finally {
      setTokens(ledger, network.tokens(ledger) + 1);
    }

    Network.eventually().until(() -> hub.alarms().isEmpty() && bob.alarms().isEmpty());
    alice.pay(bob, 100);
  }

  /** As a rebase does, with no log. The balances are the test token's first variable. */
  private void setTokens(Address owner, long units) {
    byte[] slot =
        HexFormat.of().parseHex(word(new BigInteger(1, owner.toBytes())) + "0".repeat(64));
    network.ask(
        "anvil_setStorageAt",
        network.token.toString(),
        Hashes.keccak(slot).toString(),
        "0x" + word(BigInteger.valueOf(units)));
  }

  private static String word(BigInteger number) {
    return "%064x".formatted(number);
  }

  /** Has the hub pay directly, and waits until the payee's history shows it. */
  private void earn(TestNode payee, String channel, long amount) {
    hub.payDirectly(channel, amount);
    Network.eventually()
        .until(
            () ->
                payee
                    .call("pay_list", "direction", "received", "channelAddress", channel)
                    .valueStream()
                    .anyMatch(payment -> payment.get("amount").asLong() == amount));
  }

  private static void awaitSettlements(TestNode node, String... newestFirst) {
    Network.eventually()
        .untilAsserted(
            () ->
                assertThat(node.call("settlement_list"))
                    .map(row -> row.get("type").asText() + " " + row.get("amount").asText())
                    .containsExactly(newestFirst));
  }
}
