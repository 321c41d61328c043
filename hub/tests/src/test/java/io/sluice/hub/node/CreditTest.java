package io.sluice.hub.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.value.Address;
import java.math.BigInteger;
import org.junit.jupiter.api.Test;

class CreditTest extends NetworkFixture {
  /** PUSH0 PUSH0 REVERT */
  private static final String REFUSES_COINS = "0x5f5ffd";

  @Test
  void aPayoutThatItsRecipientRefusedIsShownAndCanBeClaimedElsewhere() {
    TestNode hub = network.hub();
    TestNode alice = network.peer();
    String channel = alice.open(hub, 0, 0);
    alice.deposit(channel, Network.ETH, 7_000).join();
    assertRefused(
        Reason.INSUFFICIENT_FUNDS,
        "no credit",
        () -> alice.call("wallet_claim", "assetId", Network.ETH));
    network.setCoins(alice.address, BigInteger.ZERO);
    Network.eventually().until(() -> !alice.call("node_info").at("/chains/0/hasGas").asBoolean());
    network.ask("anvil_setCode", alice.address.toString(), REFUSES_COINS);
    network.catchUp();
    hub.close(channel);
    alice.awaitStatus(channel, "closed");
    assertThat(creditOf(alice)).isEqualTo(7_000);
    assertThat(alice.channel(channel).at("/payouts/0/credited")).hasToString("[true,false]");
    assertThat(alice.command("close", channel)).containsOnlyOnce("(refused: a credit)");
    Address rescue = newAddress();
    assertThatThrownBy(
            () ->
                hub.call(
                    "wallet_claim",
                    "assetId",
                    Network.ETH,
                    "owner",
                    alice.address,
                    "recipient",
                    rescue))
        .hasMessageContaining("only its owner");
    assertRefused(
        Reason.TRANSACTION_FAILED,
        "revert",
        () -> hub.call("wallet_claim", "assetId", Network.ETH, "owner", alice.address));

    network.ask("anvil_setCode", alice.address.toString(), "0x");
    network.catchUp();
    network.setCoins(alice.address, Network.GAS);
    Object[] claim = {"assetId", Network.ETH, "recipient", rescue, "paymentId", "rescue"};
    assertThat(alice.call("wallet_claim", claim)).isEqualTo(alice.call("wallet_claim", claim));

    assertThat(network.coins(rescue)).isEqualTo(7_000);
    assertThat(creditOf(alice)).isZero();
  }

  private static long creditOf(TestNode node) {
    return node.call("wallet_get").at("/chains/0/balances/0/credit").asLong(-1);
  }
}
