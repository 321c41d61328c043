package io.sluice.hub.node;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.hub.cli.Main;
import io.sluice.hub.config.AssetConfig;
import io.sluice.hub.config.PolicyConfig;
import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.math.BigInteger;
import java.security.SecureRandom;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

/** What a user with a six-decimal token and no gas learns before acting, and while waiting. */
class ForesightTest extends NetworkFixture {
  private static final long DOLLAR = 1_000_000;

  private Address usdc;
  private TestNode hub;
  private TestNode alice;
  private String channel;

  @Test
  void aCustomerIsToldInItsOwnUnitsWhatWouldFailAndWhatItWaitsFor() {
    usdc = network.deployDollar();
    network.deployDepositFactory();
    AssetConfig dollar = new AssetConfig(usdc, "USDC", 6, AssetConfig.DEFAULT_FEE);
    AssetConfig test = new AssetConfig(network.token, "TST", 18, AssetConfig.DEFAULT_FEE);
    hub =
        network
            .stopped(true, PolicyConfig.DEFAULT)
            .carrying(
                List.of(AssetConfig.ETHER, test, dollar.withCoinPrice(Amount.of(300 * DOLLAR))))
            .start();
    alice =
        network
            .withKey(PrivateKey.random(new SecureRandom()), false, PolicyConfig.DEFAULT)
            .carrying(List.of(AssetConfig.ETHER, dollar))
            .start();
    TestNode bob =
        network
            .stopped(false, PolicyConfig.DEFAULT)
            .carrying(List.of(AssetConfig.ETHER, test, dollar))
            .start();
    String bobChannel = bob.open(hub, 0, 50_000);
    network.mint(usdc, 500 * DOLLAR, hub.address);
    hub.deposit(bobChannel, usdc, 500 * DOLLAR).join();
    alice.call("peer_connect", "peer", "<" + hub.endpoint().replace("@", "\r\n> @") + ">.");
    channel =
        alice
            .call("chan_setup", "counterpartyIdentifier", "\u201c" + hub.address + "\u201d")
            .get("channelAddress")
            .asText();
    Network.eventually().until(() -> !alice.call("node_info").at("/chains/0/hasGas").asBoolean());

    aDepositIsPendingUntilItIsConfirmed();
    aPaymentIsForeseenAndItsFailureWorded(bob);
    aWithdrawalIsForeseen();
    anInvoiceInAnotherAssetGetsAWayToPay(bob);
    theFeeInForceAndTheSettingsAreShown(bobChannel);
    aDisputeSaysWhatItWaitsFor();
  }

  private void aDepositIsPendingUntilItIsConfirmed() {
    network.mint(usdc, 200 * DOLLAR, alice.address);
    network.miner.pause();
    CompletableFuture<?> deposit = alice.deposit(channel, usdc, 100 * DOLLAR);
    Network.eventually()
        .until(
            () -> alice.call("chan_listPendingDeposits").at("/0/amount").asLong() == 100 * DOLLAR);
    network.miner.resume();
    deposit.join();
    network.catchUp();
    assertThat(alice.call("chan_listPendingDeposits")).isEmpty();
  }

  private void aPaymentIsForeseenAndItsFailureWorded(TestNode bob) {
    String dear = invoice(bob, 150 * DOLLAR);
    String words = "150.15 USDC needed, 100 USDC available. You need 50.15 USDC more. Deposit it";
    assertThat(alice.call("pay_quote", "invoice", dear).at("/failure/message").asText())
        .contains(words);
    assertRefused(Reason.INSUFFICIENT_FUNDS, words, () -> alice.call("pay_send", "invoice", dear));

    hub.command("settings", "--asset", "USDC", "minForward=2.5");
    String small = invoice(bob, DOLLAR);
    assertThat(alice.call("pay_quote", "invoice", small).has("failure")).isFalse();
    assertThat(
            alice.command(
                "pay",
                "<sluice:" + small.substring(0, 3),
                ">",
                small.substring(3) + ">.",
                "--id",
                "a-small-one"))
        .contains("no less than 2.5 USDC");
    assertThat(alice.call("events_list", "types", List.of("transfer")).toString())
        .contains(words, "no less than 2.5 USDC")
        .doesNotContain("base units");
    assertThat(alice.command("payments", "\u201ca-sm\u2026one\u201d"))
        .contains("a-small-one", "2.5 USDC");
  }

  private void aWithdrawalIsForeseen() {
    JsonNode cheap = quoteWithdrawal(50 * DOLLAR, 1);
    assertThat(cheap.at("/failure/reason").asText()).isEqualTo("FEE_TOO_LOW");
    assertThat(cheap.at("/failure/message").asText()).containsPattern("a fee of 0\\.[0-9]+ USDC");
    assertThat(quoteWithdrawal(100 * DOLLAR, DOLLAR).at("/failure/message").asText())
        .contains("You need 1 USDC more");
    assertThat(quoteWithdrawal(50 * DOLLAR, DOLLAR).has("failure")).isFalse();
    assertThat(
            alice.command(
                "withdraw",
                channel.substring(0, 30),
                channel.substring(30),
                "50",
                "USDC",
                "--fee",
                "0.000001 USDC"))
        .containsPattern("for a fee of 0\\.[0-9]+ USDC");
  }

  private void anInvoiceInAnotherAssetGetsAWayToPay(TestNode bob) {
    hub.set(
        Map.of(
            "exchange",
            List.of(
                Map.of(
                    "fromChainId",
                    network.chain.ledger().chainId(),
                    "fromAssetId",
                    usdc.toString(),
                    "rate",
                    "2000"))));
    String invoice = bob.invoice(1_000);

    JsonNode quote = alice.call("pay_quote", "invoice", invoice);
    assertThat(List.of("symbol", "decimals", "fromAssetId", "fromAmount", "rate"))
        .map(field -> quote.get(field).asText())
        .containsExactly("TST", "18", usdc.toString(), "2002000", "2002000000000000");
    assertThat(alice.command("pay", invoice))
        .contains("0.000000000000001 TST on chain", "add --max-amount 2.002 USDC");
    assertThat(alice.command("pay", invoice, "--max-amount", "2.002 USDC"))
        .contains("succeeded")
        .doesNotContain("base units");
    assertThat(alice.command("payments", "--limit", "1")).contains("Only the newest 1 are shown");
    assertThat(alice.command("payments"))
        .contains("2.002 USDC, exchanged")
        .doesNotContain("Only the newest");
    assertThat(alice.call("pay_list", "search", "<a-sm\u2026one>").findValuesAsText("paymentId"))
        .containsExactly("a-small-one");
  }

  private void theFeeInForceAndTheSettingsAreShown(String bobChannel) {
    assertThat(
            hub.command("settings", "--asset", "USDC", "imbalancePpm=40000", "withdrawalFee=never")
                .lines())
        .hasSize(3);
    JsonNode fee = hub.call("chan_getFees", "channelAddress", channel).get(2);
    assertThat(fee.get("baseFeePpm").asLong()).isEqualTo(1_000);
    assertThat(fee.get("feePpm").asLong()).isGreaterThan(30_000);
    for (String command :
        List.of(
            "settings --asset USDC",
            "settings",
            "settings --changed",
            "events",
            "info",
            "payments",
            "refusals")) {
      assertThat(hub.command(command.split(" ")) + alice.command(command.split(" ")))
          .doesNotContain("340282", "base units", " wei");
    }

    String shown = bobChannel.substring(0, 6) + "\u2026" + bobChannel.substring(62);
    assertThat(hub.call("chan_list", "prefix", shown).findValuesAsText("channelAddress"))
        .containsExactly(bobChannel);
    JsonNode own = hub.callAs("\"" + hub.token("reader", "read", 0) + "\".", "token_getOwn");
    assertThat(own.get("scopes")).hasToString("[\"read\"]");
    assertThat(own.get("methods"))
        .map(JsonNode::asText)
        .contains("chan_list")
        .doesNotContain("pay_send");
  }

  private void aDisputeSaysWhatItWaitsFor() {
    StringWriter warned = new StringWriter();
    PrintWriter both = new PrintWriter(warned, true);
    Main.executeAt(
        question -> "n", both, both, "--home", alice.directory.toString(), "close", "--force");
    assertThat(warned.toString()).contains("Warning: the node has no gas", "nothing was done");

    assertThat(alice.dispute(channel).at("/dispute/waitsFor").asText()).isEqualTo("gas");
    assertThat(alice.command("channels", channel))
        .contains("stuck, as the node has no gas", "send ETH to " + alice.address);

    network.setCoins(alice.address, BigInteger.TEN.pow(18));
    alice.command("wallet");
    Instant deadline = hub.awaitDispute(channel);
    JsonNode seenByHub = hub.channel(channel).get("dispute");
    assertThat(seenByHub.get("startedBy").asText()).isEqualTo(alice.address.toString());
    assertThat(seenByHub.get("waitsFor").asText()).isEqualTo("timeout");

    network.advancePast(deadline);
    alice.awaitStatus(channel, "closed");
    assertThat(alice.channel(channel).at("/payouts/0/transactionHash").asText()).hasSize(66);
  }

  private String invoice(TestNode payee, long amount) {
    return payee
        .call("invoice_create", "assetId", usdc, "amount", Amount.of(amount))
        .get("invoice")
        .asText();
  }

  private JsonNode quoteWithdrawal(long amount, long fee) {
    return alice.call(
        "chan_quoteWithdrawal",
        "channelAddress",
        channel,
        "assetId",
        usdc,
        "amount",
        Amount.of(amount),
        "fee",
        Amount.of(fee),
        "recipient",
        alice.address);
  }
}
