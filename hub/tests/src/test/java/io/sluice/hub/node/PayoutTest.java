package io.sluice.hub.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.protocol.value.Address;
import java.math.BigInteger;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.junit.jupiter.api.Test;

class PayoutTest extends HubAndPeersFixture {
  private final Address beneficiary = newAddress();

  @Test
  void earningsReachTheBeneficiaryWithNoCommandGiven() {
    for (Address lost : List.of(Address.ZERO, network.chain.ledger().contract())) {
      assertThatThrownBy(() -> bob.set(Map.of("beneficiary", lost.toString())))
          .hasMessageContaining("would be lost");
    }
    bob.deposit(bobChannel, network.token, 7_000).join();
    bob.call("settings_set", "values", Map.of("explorerUrl", "https://explorer.example/"));
    bob.set(Map.of("beneficiary", beneficiary.toString(), "payoutThreshold", "5000"));
    alice.pay(bob, 4_999);
    awaitTotals(bob, 4_999, 4_999);

    alice.pay(bob, 1);
    awaitTotals(bob, 5_000, 0);
    assertThat(network.tokens(beneficiary)).as("and none of the deposit").isEqualTo(5_000);

    // At this price of the coin, gas would take more than the share.
    bob.set(Map.of("coinPrice", "1" + "0".repeat(18)));
    alice.pay(bob, 6_000);
    awaitTotals(bob, 11_000, 6_000);
    assertThatThrownBy(
            () ->
                bob.withdraw(
                    bobChannel, network.token, 1, bob.address, "paymentId", "sluice:loan:1"))
        .hasMessageContaining("the node's own");
    bob.withdraw(bobChannel, network.token, 6500, bob.address);
    awaitTotals(bob, 11_000, 0);

    withNoGasAnExhaustedChannelIsPaidOutThroughTheHub();
    alice.pay(bob, 100);
    bob.call("settings_set", "assetId", network.token, "values", Map.of("beneficiary", ""));
    hub.close(bobChannel);
    bob.awaitStatus(bobChannel, "closed");
    awaitTotals(bob, 49_100, 0);
    theHistoryCanBeFilteredAndNamesEachTransaction();

    hub.call("earnings_get");
    awaitTotals(hub, 5 + 1 + 6 + 38 + 1, 51);
  }

  private void withNoGasAnExhaustedChannelIsPaidOutThroughTheHub() {
    network.setCoins(bob.address, BigInteger.ZERO);
    Network.eventually().until(() -> !bob.call("node_info").at("/chains/0/hasGas").asBoolean());
    hub.set(Map.of("payerSharePercent", 100));
    bob.set(Map.of("payoutThreshold", "0"));
    alice.pay(bob, 38_000);
    awaitTotals(bob, 49_000, 0);
    assertThat(network.tokens(beneficiary)).isEqualTo(43_000 - Network.WITHDRAWAL_FEE);
  }

  private void theHistoryCanBeFilteredAndNamesEachTransaction() {
    JsonNode all =
        Network.eventually()
            .until(() -> bob.call("settlement_list", "hub", hub.address), rows -> rows.size() == 4);
    assertThat(all)
        .map(
            row ->
                row.get("type").asText()
                    + " "
                    + row.get("amount").asText()
                    + " "
                    + row.get("fee").asText())
        .containsExactly("close 6600 0", "payout 37950 50", "withdrawal 6500 0", "payout 5000 0");
    assertThat(all)
        .allSatisfy(
            row -> {
              String hash = row.get("transactionHash").asText();
              assertThat(row.get("transactionUrl").asText())
                  .isEqualTo("https://explorer.example/tx/" + hash);
              assertThat(network.ask("eth_getTransactionReceipt", hash).get("logs").toString())
                  .contains(
                      bobChannel,
                      row.get("recipient").asText().substring(2).toLowerCase(Locale.ROOT));
            });
    assertThat(bob.call("settlement_list", "type", "payout"))
        .containsExactly(all.get(1), all.get(3));
    assertThat(
            bob.call(
                "settlement_list",
                "from",
                all.at("/2/confirmedAt"),
                "until",
                all.at("/0/confirmedAt")))
        .containsExactly(all.get(1), all.get(2));
    assertThat(bob.call("settlement_list", "after", all.at("/1/settlementId"), "limit", 1))
        .containsExactly(all.get(2));
    assertThat(bob.call("settlement_list", "hub", alice.address)).isEmpty();
    assertThat(
            bob.command(
                    "settlements",
                    "--type",
                    "close",
                    "--hub",
                    hub.address.toString().substring(0, 8),
                    "--csv")
                .lines())
        .hasSize(2)
        .last()
        .asString()
        .contains("close", "0.0000000000000066", all.at("/0/transactionHash").asText());
    assertThat(bob.command("earnings"))
        .containsIgnoringWhitespaces(hub.address + " 0.0000000000000491 TST 0 TST");
  }

  private static void awaitTotals(TestNode node, long lifetime, long unsettled) {
    Network.eventually()
        .untilAsserted(
            () ->
                assertThat(node.call("earnings_getTotals"))
                    .map(
                        row -> List.of(row.get("lifetime").asLong(), row.get("unsettled").asLong()))
                    .containsExactly(List.of(lifetime, unsettled)));
  }
}
