package io.sluice.hub.node;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import java.math.BigInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class WithdrawalTest extends ThroughHub {
  @Test
  void partOfABalanceGoesToAnyAddressWhileTheChannelStaysOpen() {
    Address recipient = newAddress();
    assertRefused(
        Reason.INSUFFICIENT_FUNDS,
        "100001",
        () -> withdraw(alice, aliceChannel, 100_001, recipient));

    JsonNode result = withdraw(alice, aliceChannel, 30_000, recipient);
    withdraw(alice, aliceChannel, 5, recipient);

    assertThat(
            network
                .ask("eth_getTransactionReceipt", result.get("transactionHash").asText())
                .get("status")
                .asText())
        .isEqualTo("0x1");
    assertThat(network.tokens(recipient)).isEqualTo(30_005);
    alice.pay(bob, 1_000);
    alice.call("chan_close", "channelAddress", aliceChannel);
    assertGained(alice, -31_006);
  }

  @Test
  void aPeerWithNoGasHasTheHubSubmitForTheFeeThatItAgreedTo() {
    Address recipient = newAddress();
    alice.pay(bob, 10_000);
    bob.awaitBalances(bobChannel, 10_000, 40_000);
    network.setCoins(bob.address, BigInteger.ZERO);
    Network.eventually().until(() -> !bob.call("node_info").at("/chains/0/hasGas").asBoolean());

    assertRefused(Reason.NO_GAS, "fee", () -> withdraw(bob, bobChannel, 4_000, recipient));
    assertRefused(
        Reason.FEE_TOO_LOW, "50", () -> withdraw(bob, bobChannel, 4_000, recipient, "fee", "49"));
    bob.awaitBalances(bobChannel, 10_000, 40_000);
    withdraw(bob, bobChannel, 4_000, recipient, "fee", "50");

    assertThat(network.tokens(recipient)).isEqualTo(4_000);
    assertThat(network.transactionsOf(bob.address)).isZero();
    assertGained(hub, 50 - 50_000);
    bob.awaitBalances(bobChannel, 5_950, 40_000);
  }

  private static JsonNode withdraw(
      TestNode node, String channel, long amount, Address recipient, Object... more) {
    Stream<Object> params =
        Stream.of(
            "channelAddress",
            channel,
            "assetId",
            network.token,
            "amount",
            Amount.of(amount),
            "recipient",
            recipient);
    return node.call("chan_withdraw", Stream.concat(params, Stream.of(more)).toArray());
  }
}
