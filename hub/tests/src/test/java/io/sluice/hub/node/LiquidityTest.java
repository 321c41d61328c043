package io.sluice.hub.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.hub.config.PolicyConfig;
import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.message.CapacityMessage.CapacityAnswer;
import io.sluice.protocol.message.CapacityMessage.CapacityRequest;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.ChannelId;
import io.sluice.wire.bus.Envelope;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.LongPredicate;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** A payee that starts with no funds and no gas. */
class LiquidityTest extends NetworkFixture {
  @Test
  void aBusyHubTakesItsCapitalBackAndLendsItAgain() {
    TestNode hub = network.hub();
    TestNode alice = network.peer();
    TestNode carol = gasless();
    String aliceChannel = alice.open(hub, 1_000_000, 500);
    String carolChannel = carol.open(hub, 0, 0);
    assertRefused(
        Reason.NO_CAPACITY,
        "no liquidityBudget",
        () -> alice.call("pay_quote", "invoice", carol.invoice(9_000)));
    assertThat(carol.call("node_info").at("/chains/0/unsecured").asBoolean()).isTrue();

    hub.set(Map.of("liquidityBudget", "250000", "liquidityTarget", "50000"));
    assertFailed(Reason.NO_CAPACITY, alice.call("pay_send", "invoice", carol.invoice(90_000)));
    hub.set(Map.of("liquidityChannelPercent", 100));
    alice.pay(carol, 90_000);
    carol.awaitBalances(carolChannel, 90_000, 60_000);
    alice.pay(carol, 110_000);
    alice.pay(carol, 200_000);
    assertFailed(Reason.NO_CAPACITY, alice.call("pay_send", "invoice", carol.invoice(240_000)));
    hub.awaitAlarm("Raise liquidityBudget");

    carol.set(Map.of("maxUnsecured", "99"));
    assertThatThrownBy(() -> carol.invoice(100)).hasMessageContaining("raise maxUnsecured");
    carol.withdraw(carolChannel, network.token, 8950, carol.address, "fee", "50");
    assertThat(network.tokens(carol.address)).isEqualTo(8_950);

    hub.restart();
    alice.connect(hub);
    carol.connect(hub);
    advanceUntilLent(hub, Duration.ofDays(4), lent -> lent < 100);
    assertThat(hub.channel(aliceChannel).at("/balances/1/amount/1").asLong())
        .as("the operator's own deposit and the fees stay")
        .isEqualTo(500 + 400);
  }

  @Test
  void whatIsWithdrawnByHandOrPaidOutIsNoLongerLentAndASmallRestIsLentToo() {
    TestNode hub = network.hub();
    TestNode alice = network.peer();
    TestNode carol = network.peer();
    String aliceChannel = alice.open(hub, 100_000, 0);
    String carolChannel = carol.open(hub, 0, 0);
    hub.set(
        Map.of(
            "liquidityBudget", "1000", "liquidityTarget", "5000", "liquidityChannelPercent", 100));
    alice.pay(carol, 800);
    Network.eventually().until(() -> lentBy(hub) == 1_000);
    hub.restart();
    Network.eventually().until(() -> lentBy(hub) == 1_000);
    alice.connect(hub);
    carol.connect(hub);

    hub.withdraw(aliceChannel, network.token, 601, hub.address);
    Network.eventually().until(() -> lentBy(hub) == 400);
    alice.close(aliceChannel);
    carol.close(carolChannel);
    Network.eventually().until(() -> lentBy(hub) == 0);
  }

  @Test
  void aLoanThatARestoredHubHasForgottenStillCountsAsLent() throws IOException {
    TestNode hub = network.hub();
    TestNode carol = network.peer();
    String channel = carol.open(hub, 0, 0);
    hub.set(Map.of("liquidityBudget", "1000000"));
    hub.stop();
    Path old = hub.copyDatabase();
    hub.start();
    carol.connect(hub);
    capacity(carol, channel, 9_000);

    hub.stop();
    hub.copyBack(old);
    hub.start();

    hub.awaitStatus(channel, "frozen");
    Network.eventually().until(() -> lentBy(hub) == 10_000);
    carol.connect(hub);
    hub.call("chan_resume", "channelAddress", channel, "keep", true);
    hub.deposit(channel, network.token, 500).join();
    hub.restart();
    hub.awaitBalances(channel, 0, 10_500);
    Network.eventually().during(Duration.ofSeconds(1)).until(() -> lentBy(hub) == 10_000);
  }

  @Test
  void aNewMerchantGetsALittleCapacityFreeAndBuysMore() {
    TestNode hub = network.hub();
    TestNode alice = network.peer();
    TestNode carol = gasless();
    alice.open(hub, 1_000_000, 0);
    String channel = carol.open(hub, 0, 0);
    assertRefused(Reason.NO_CAPACITY, "lends none", () -> capacity(carol, channel, 9_000));
    hub.set(Map.of("liquidityBudget", "1000000"));

    hub.set(Map.of("paused", true));
    assertRefused(Reason.NO_CAPACITY, "lends none", () -> capacity(carol, channel, 9_000));
    hub.set(Map.of("paused", false));

    assertThat(carol.command("capacity", "0.000000000000009 TST")).contains("The fee was 0 TST");
    assertRefused(
        Reason.INSUFFICIENT_FUNDS, "lacks in the channel", () -> capacity(carol, channel, 180_000));
    alice.pay(carol, 9_000);
    assertRefused(
        Reason.FEE_TOO_HIGH,
        "above the limit",
        () -> capacity(carol, channel, 180_000, "maxFee", "900"));
    assertRefused(Reason.NO_CAPACITY, "ask for less", () -> capacity(carol, channel, 300_000));

    long fee = capacity(carol, channel, 180_000, "paymentId", "room").get("fee").asLong();
    assertThat(fee).isBetween(901L, 920L);
    assertThat(capacity(carol, channel, 180_000, "paymentId", "room").get("fee").asLong())
        .isEqualTo(fee);
    carol.awaitBalances(channel, 9_000 - fee, 200_000);
    List.of(hub, carol).forEach(BookChecks::awaitBalanced);
    assertThat(BookChecks.entries(hub, "capacity_fee"))
        .containsExactly("fees_earned>channels " + fee);
    assertThat(BookChecks.entries(carol, "capacity_fee"))
        .containsExactly("channels>fees_paid " + fee);

    hub.call(
        "settings_set",
        "assetId",
        Network.ETH,
        "values",
        Map.of("liquidityBudget", "1" + "0".repeat(30)));
    BigInteger allItsCoins = network.coins(hub.address);
    String receivable =
        allItsCoins.multiply(BigInteger.valueOf(9)).divide(BigInteger.TEN).toString();
    assertRefused(
        Reason.NO_CAPACITY,
        "ask for less",
        () ->
            carol.call(
                "chan_requestCapacity",
                "channelAddress",
                channel,
                "assetId",
                Network.ETH,
                "amount",
                receivable));
  }

  @Test
  void aDepositStaysALoanIfItsChannelIsDisputedAndTheHubRestartsBeforeItIsMined() {
    TestNode hub = network.hub();
    TestNode carol = network.peer();
    String channel = carol.open(hub, 0, 0);
    hub.set(Map.of("liquidityBudget", "1000000"));
    network.miner.pause();
    carol.callAsync(
        "chan_requestCapacity",
        "channelAddress",
        channel,
        "assetId",
        network.token,
        "amount",
        "9000");
    Network.eventually().until(() -> !network.ask("txpool_content").get("pending").isEmpty());
    hub.call("chan_dispute", "channelAddress", channel);
    hub.restart();
    network.miner.resume();

    hub.awaitBalances(channel, 0, 10_000);
    Network.eventually().during(Duration.ofSeconds(3)).until(() -> lentBy(hub) == 10_000);
  }

  @Test
  void aRequestThatNamesAPaidOutChannelDoesNotCountItsFundsAsLentAgain() {
    TestNode hub = network.hub();
    TestNode carol = network.peer();
    hub.set(Map.of("liquidityBudget", "1000000"));
    try (WireTap tap = new WireTap(carol, hub)) {
      List<String> channels =
          Stream.generate(
                  () ->
                      carol
                          .call("chan_setup", "counterpartyIdentifier", tap.endpoint())
                          .get("channelAddress")
                          .asText())
              .limit(2)
              .toList();
      capacity(carol, channels.get(0), 9_000);
      hub.close(channels.get(0));
      Network.eventually().until(() -> lentBy(hub) == 0);
      ChannelId closed = ChannelId.parse(channels.get(0));
      CapacityRequest asked =
          new CapacityRequest(ChannelId.parse(channels.get(1)), network.token, Amount.of(9), null);
      tap.change =
          sent -> {
            if (sent.message().equals(asked)) {
              return new Envelope(
                  carol.address,
                  hub.address,
                  new CapacityRequest(closed, network.token, asked.amount(), null));
            }
            return sent.message() instanceof CapacityAnswer answer
                ? new Envelope(
                    hub.address, carol.address, new CapacityAnswer(asked, "", answer.failure()))
                : sent;
          };

      assertRefused(Reason.NO_CAPACITY, "lends none", () -> capacity(carol, channels.get(1), 9));
      Network.eventually().during(Duration.ofMillis(500)).until(() -> lentBy(hub) == 0);
    }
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
  void theHubReportsAndThenClosesOnThoseThatHaveGone() {
    TestNode hub = network.hub();
    TestNode alice = network.peer();
    TestNode carol = network.peer();
    String aliceChannel = alice.open(hub, 100_000, 0);
    String channel = carol.open(hub, 0, 0);
    hub.set(Map.of("liquidityBudget", "1000000", "liquidityTarget", "2000"));
    alice.pay(carol, 9_000);
    hub.awaitBalances(channel, 9_000, 3_000);
    carol.stop();
    alice.stop();

    Network.eventually()
        .pollInterval(Duration.ofMillis(600))
        .until(
            () -> {
              network.advance(Duration.ofHours(13));
              return hub.alarms().toString().contains("whose party stays away");
            });
    assertThat(hub.status(aliceChannel)).isEqualTo("open");
    advanceUntilLent(hub, Duration.ofDays(4), lent -> lent == 0);
    assertThat(List.of(hub.status(channel), hub.status(aliceChannel))).containsOnly("closed");
    carol.awaitGain(9_000);
    hub.awaitGain(9);
  }

  @Test
  void aHubRefillsALinkRoundACircleWhereThatIsCheaperThanTheChain() {
    TestNode hub = network.hub();
    TestNode left = network.hub();
    TestNode right = network.hub();
    TestNode alice = network.peer();
    left.set(Map.of("feePpm", 0));
    right.set(Map.of("feePpm", 0));
    left.open(hub, 100_000, 0);
    String link = right.open(hub, 0, 10_000);
    alice.open(hub, 100_000, 0);
    awaitLink(left, hub, right);
    left.pay(right, 9_000);
    left.open(right, 100_000, 0);
    awaitLink(hub, left, right);
    hub.set(Map.of("liquidityBudget", "1000000", "liquidityTarget", "1"));
    long transactions = network.transactionsOf(hub.address);

    alice.pay(right, 1_800);

    right.awaitBalances(link, 9_000 - 1_001 + 1_800, 201);
    Network.eventually()
        .untilAsserted(
            () ->
                assertThat(hub.call("pay_list", "kind", "rebalance").findValuesAsText("status"))
                    .containsOnly("succeeded"));
    assertThat(network.transactionsOf(hub.address)).isEqualTo(transactions);
  }

  private static void awaitLink(TestNode reader, TestNode from, TestNode to) {
    Network.eventually()
        .until(
            () ->
                reader
                    .call("advert_list")
                    .valueStream()
                    .anyMatch(
                        advert ->
                            advert.path("hub").asText().equals(from.address.toString())
                                && advert
                                    .path("links")
                                    .toString()
                                    .contains(to.address.toString())));
  }

  private TestNode gasless() {
    return network
        .withKey(PrivateKey.random(new SecureRandom()), false, PolicyConfig.DEFAULT)
        .start();
  }

  private JsonNode capacity(TestNode payee, String channel, long amount, Object... more) {
    List<Object> all =
        new ArrayList<>(
            List.of("channelAddress", channel, "assetId", network.token, "amount", "" + amount));
    all.addAll(List.of(more));
    return payee.call("chan_requestCapacity", all.toArray());
  }

  /** Between two moves, the hub has time for a round in which its view of the chain is current. */
  private void advanceUntilLent(TestNode hub, Duration step, LongPredicate wanted) {
    Network.eventually()
        .pollInterval(Duration.ofMillis(2_100))
        .until(
            () -> {
              network.advance(step);
              return wanted.test(lentBy(hub));
            });
  }

  private static JsonNode outcomeOf(TestNode payer, JsonNode payment) {
    return payer.call("pay_get", "paymentId", payment.get("paymentId"));
  }

  private static long lentBy(TestNode hub) {
    return hub.call("node_info").at("/chains/0/assets/1/liquidityLent").asLong();
  }
}
