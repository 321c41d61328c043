package io.sluice.hub.node;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.hub.config.PolicyConfig;
import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.failure.Reason;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** A payee that starts with no funds and no gas. */
class LiquidityTest extends NetworkFixture {
  @Test
  void aNewPayeeIsPaidWithinTheBudgetAndWithdrawsAndTheHubTakesBackWhatLiesIdle() {
    TestNode hub = network.hub();
    TestNode alice = network.peer();
    TestNode carol =
        network.withKey(PrivateKey.random(new SecureRandom()), false, PolicyConfig.DEFAULT).start();
    String aliceChannel = alice.open(hub, 100_000, 500);
    String carolChannel = carol.open(hub, 0, 0);
    assertFailed(Reason.NO_CAPACITY, alice.call("pay_send", "invoice", carol.invoice(9_000)));
    assertThat(carol.call("node_info").at("/chains/0/unsecured").asBoolean()).isTrue();

    hub.set(
        Map.of(
            "liquidityBudget", "15000", "liquidityTarget", "2000", "liquidityIdleSeconds", 3_600));
    assertFailed(Reason.NO_CAPACITY, alice.call("pay_send", "invoice", carol.invoice(9_000)));
    hub.set(Map.of("liquidityChannelPercent", 100));
    alice.pay(carol, 9_000);
    carol.awaitBalances(carolChannel, 9_000, 3_000);
    assertFailed(Reason.NO_CAPACITY, alice.call("pay_send", "invoice", carol.invoice(9_000)));
    carol.set(Map.of("maxUnsecured", "99"));
    assertFailed(Reason.NO_GAS, alice.call("pay_send", "invoice", carol.invoice(100)));
    carol.withdraw(carolChannel, network.token, 8950, carol.address, "fee", "50");
    assertThat(network.tokens(carol.address)).isEqualTo(8_950);

    hub.stop();
    assertThat(lentBy(hub.start())).isEqualTo(12_000);
    alice.connect(hub);
    carol.connect(hub);
    hub.awaitBalances(aliceChannel, 90_991, 9_509);
    advanceUntilLent(hub, 0);

    hub.awaitGain(50 - 500);
    assertThat(hub.channel(aliceChannel).at("/balances/1/amount/1").asLong())
        .as("the operator's own deposit stays")
        .isBetween(500L, 509L);
  }

  @Test
  void theHubHoldsAPaymentUntilItsPayeeReturnsOrFailsItBackInTime() {
    TestNode hub = network.hub();
    TestNode alice = network.peer();
    TestNode bob = network.peer();
    String aliceChannel = alice.open(hub, 100_000, 0);
    bob.open(hub, 0, 50_000);
    List<String> invoices = List.of(bob.invoice(1_000), bob.invoice(2_000));
    bob.stop();
    Network.eventually().until(() -> !hub.isConnectedTo(bob));
    assertThat(hub.call("peer_list").findValuesAsText("address")).contains(bob.address.toString());

    JsonNode held = alice.call("pay_send", "invoice", invoices.get(0), "waitSeconds", 0);
    Network.eventually().until(() -> hub.transfers(aliceChannel).size() == 1);
    bob.start();
    Network.eventually()
        .until(() -> outcomeOf(alice, held).get("status").asText().equals("succeeded"));

    bob.stop();
    Network.eventually()
        .until(() -> !hub.isConnectedTo(bob) && hub.transfers(aliceChannel).isEmpty());
    JsonNode lost = alice.call("pay_send", "invoice", invoices.get(1), "waitSeconds", 0);
    JsonNode lock =
        Network.eventually()
            .until(() -> hub.transfers(aliceChannel), locks -> !locks.isEmpty())
            .get(0);
    network.advancePast(
        expiryOf(lock).minus(Network.TIMING.hopGap()).minus(Network.TIMING.margin()));
    alice.awaitBalances(aliceChannel, 98_999, 1_001);
    Network.eventually().until(() -> outcomeOf(alice, lost).has("failure"));
  }

  @Test
  void aLoanToAPayeeThatNeverReturnsComesBackByForce() {
    TestNode hub = network.hub();
    TestNode alice = network.peer();
    TestNode carol = network.peer();
    alice.open(hub, 100_000, 0);
    String channel = carol.open(hub, 0, 0);
    hub.set(
        Map.of(
            "liquidityBudget", "100000", "liquidityTarget", "2000", "liquidityIdleSeconds", 3_600));
    alice.pay(carol, 9);
    hub.awaitBalances(channel, 9, 2_001);
    carol.stop();
    alice.stop();

    advanceUntilLent(hub, 9);

    assertThat(hub.status(channel)).isEqualTo("closed");
    carol.awaitGain(9);
  }

  @Test
  void thePayoutOfAChannelThatClosedEarlierPaysForNoLaterLoan() {
    TestNode hub = network.hub();
    TestNode alice = network.peer();
    TestNode carol = network.peer();
    String old = alice.open(hub, 50_000, 0);
    alice.payDirectly(old, 50_000);
    alice.close(old);
    hub.awaitStatus(old, "closed");
    alice.open(hub, 100_000, 0);
    carol.open(hub, 0, 0);
    hub.set(Map.of("liquidityBudget", "100000", "liquidityTarget", "2000"));
    alice.pay(carol, 9);

    hub.restart().call("chan_getChannelStates");

    Network.eventually()
        .during(Duration.ofSeconds(2))
        .atMost(Duration.ofSeconds(30))
        .until(() -> lentBy(hub) == 2_010);
  }

  /** Between two moves, the hub has time for a tick in which its view of the chain is current. */
  private void advanceUntilLent(TestNode hub, long tokens) {
    Network.eventually()
        .pollInterval(Duration.ofMillis(1_100))
        .until(
            () -> {
              network.advance(Duration.ofHours(2));
              return lentBy(hub) == tokens;
            });
  }

  private static JsonNode outcomeOf(TestNode payer, JsonNode payment) {
    return payer.call("pay_get", "paymentId", payment.get("paymentId"));
  }

  private static long lentBy(TestNode hub) {
    return hub.call("node_info").at("/chains/0/assets/1/liquidityLent").asLong();
  }
}
