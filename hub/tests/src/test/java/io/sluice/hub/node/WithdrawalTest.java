package io.sluice.hub.node;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.value.Address;
import java.math.BigInteger;
import org.junit.jupiter.api.Test;

class WithdrawalTest extends HubAndPeersFixture {
  @Test
  void partOfABalanceGoesToAnyAddressWhileTheChannelStaysOpen() {
    Address recipient = newAddress();
    assertRefused(
        Reason.INSUFFICIENT_FUNDS,
        "100001",
        () -> alice.withdraw(aliceChannel, network.token, 100_001, recipient));

    JsonNode result = alice.withdraw(aliceChannel, network.token, 30_000, recipient);
    alice.withdraw(aliceChannel, network.token, 5, recipient);

    assertThat(
            network
                .ask("eth_getTransactionReceipt", result.get("transactionHash").asText())
                .get("status")
                .asText())
        .isEqualTo("0x1");
    assertThat(network.tokens(recipient)).isEqualTo(30_005);
    alice.pay(bob, 1_000);
    alice.close(aliceChannel);
    alice.awaitGain(-31_006);
  }

  @Test
  void aPeerWithNoGasHasTheHubSubmitForTheFeeThatItAgreedTo() {
    Address recipient = newAddress();
    alice.pay(bob, 10_000);
    bob.awaitBalances(bobChannel, 10_000, 40_000);
    network.setCoins(bob.address, BigInteger.ZERO);
    Network.eventually().until(() -> !bob.call("node_info").at("/chains/0/hasGas").asBoolean());

    assertRefused(
        Reason.FEE_TOO_HIGH,
        "more than 5%",
        () -> bob.withdraw(bobChannel, network.token, 999, recipient));
    assertRefused(
        Reason.FEE_TOO_LOW,
        "a fee of 0.00000000000000005 TST",
        () -> bob.withdraw(bobChannel, network.token, 4_000, recipient, "fee", "49"));
    bob.awaitBalances(bobChannel, 10_000, 40_000);
    bob.withdraw(bobChannel, network.token, 4_000, recipient, "fee", "50");

    assertThat(network.tokens(recipient)).isEqualTo(4_000);
    assertThat(network.transactionsOf(bob.address)).isZero();
    hub.awaitGain(50 - 50_000);
    bob.awaitBalances(bobChannel, 5_950, 40_000);
  }
}
