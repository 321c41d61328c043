package io.sluice.hub.node;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.message.ChannelMessage;
import io.sluice.protocol.value.Amount;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

/** Alice and Bob each have two channels. */
@InProcess
class SeveralPathsTest extends NetworkFixture {
  private TestNode left;
  private TestNode right;
  private TestNode alice;
  private TestNode bob;
  private String aliceLeft;
  private String aliceRight;
  private String bobLeft;

  @Test
  void paymentsGoInPartsAndFundsGoRoundACircle() {
    left = network.hub();
    right = network.hub();
    alice = network.peer();
    bob = network.peer();
    aliceLeft = alice.open(left, 60_000, 0);
    aliceRight = alice.open(right, 60_000, 0);
    bobLeft = bob.open(left, 0, 60_000);
    bob.open(right, 0, 60_000);

    aPaymentThatFitsNoChannelGoesInPartsAndCountsOnce();
    aHubThatSitsOnOnePartLeavesTheInvoiceOpen();
    fundsGoRoundACircleOnceForEachId();
    thePayerLearnsWhichLinksAreShort();
    List.of(left, right, alice, bob).forEach(BookChecks::awaitBalanced);
    assertThat(BookChecks.entries(alice, "rebalance"))
        .containsExactly("channels>channels 5000", "channels>channels 1000");
  }

  @Test
  void aRebalanceThatNeverComesBackFailsAndIsBookedAsALoss() {
    TestNode hub = network.hub();
    alice = network.peer();
    String full = alice.open(hub, 60_000, 0);
    String empty = alice.open(hub, 0, 60_000);
    network.setCoins(alice.address, BigInteger.ZERO);
    Network.eventually()
        .until(() -> !alice.call("node_info").at("/chains/0/hasGas").asBoolean(true));
    alice.sent.hold(ChannelMessage.Resolve.class);
    Object[] move = {
      "fromChannelAddress",
      full,
      "toChannelAddress",
      empty,
      "assetId",
      network.token,
      "amount",
      "5000"
    };

    CompletableFuture<JsonNode> moved = alice.callAsync("chan_rebalance", move);
    alice.sent.awaitHeld(ChannelMessage.Resolve.class);
    Instant expiry = expiryOf(alice.transfers(empty).get(0));
    hub.sent.hold(ChannelMessage.Update.class);
    alice.sent.release();
    NodeCalls.succeeded(moved.join());
    alice.awaitBalances(full, 54_995, 5_005);
    hub.stop();
    network.advancePast(expiry.plus(Network.TIMING.margin()));
    network.setCoins(alice.address, Network.GAS);
    alice.restart();
    alice.call("chan_dispute", "channelAddress", empty);
    network.advance(Duration.ofMinutes(10));
    JsonNode disputed =
        Network.eventually().until(() -> alice.channel(empty), one -> one.has("disputeDeadline"));
    network.advancePast(Instant.ofEpochSecond(disputed.get("disputeDeadline").asLong()));

    Network.eventually()
        .until(() -> BookChecks.entries(alice, "loss"), List.of("channels>losses 5000")::equals);
    JsonNode lost = alice.call("pay_get", "paymentId", moved.join().get("paymentId").asText());
    assertThat(lost.at("/failure/reason").asText()).isEqualTo("PARTLY_PAID");
    assertThat(lost.at("/failure/message").asText()).contains("never came back");
    assertThat(lost.get("fee")).isEqualTo(moved.join().get("fee"));
    assertThat(alice.call("pay_list", "status", "failed")).containsExactly(lost);
    assertThat(alice.call("pay_list", "status", "succeeded")).isEmpty();
    BookChecks.awaitBalanced(alice);
  }

  @Test
  void severalChannelsWithOneHubAddUpAtEitherEnd() {
    TestNode hub = network.hub();
    alice = network.peer();
    bob = network.peer();
    alice.open(hub, 110_000, 0);
    alice.open(hub, 110_000, 0);
    bob.open(hub, 0, 150_000);
    bob.open(hub, 0, 150_000);

    assertThat(alice.pay(bob, 200_000).get("fee").asLong()).isBetween(200L, 204L);

    JsonNode received =
        Network.eventually().until(() -> bob.call("pay_list"), all -> all.size() == 1).get(0);
    assertThat(Set.copyOf(received.get("parts").findValuesAsText("channelAddress"))).hasSize(2);
  }

  private void aPaymentThatFitsNoChannelGoesInPartsAndCountsOnce() {
    JsonNode bill = invoice(70_000);
    String invoice = bill.get("invoice").asText();
    JsonNode quote = alice.call("pay_quote", "invoice", invoice);
    assertThat(quote.get("amount").asLong()).isEqualTo(70_000);
    assertThat(quote.get("fee").asLong()).isEqualTo(70);
    assertThat(alice.command("routes", invoice)).contains("Part 2 of 2");
    assertRefused(
        Reason.FEE_TOO_HIGH,
        "limit",
        () -> alice.call("pay_send", "invoice", invoice, "maxFee", "69"));
    String poor = alice.token("shop", "pay", 70_069);
    assertRefused(
        Reason.BUDGET_EXCEEDED,
        "07007 TST needed",
        () -> alice.callAs(poor, "pay_send", "invoice", invoice));

    JsonNode paid = NodeCalls.succeeded(alice.call("pay_send", "invoice", invoice));

    assertThat(paid.get("fee").asLong()).isEqualTo(70);
    assertThat(paid.get("parts").findValuesAsText("channelAddress"))
        .containsExactlyInAnyOrder(aliceLeft, aliceRight);
    assertThat(paid.get("parts").findValuesAsText("amount")).containsExactly("35000", "35000");
    assertThat(statusOf(bill)).isEqualTo("paid");
    alice.awaitEvents("transfer", "started 70000", "succeeded 70000");
    bob.awaitEvents("transfer", "started 70000", "succeeded 70000");
    assertThat(bob.call("pay_list"))
        .singleElement()
        .satisfies(one -> assertThat(one.get("parts")).hasSize(2));
  }

  /** With no gas Bob can secure nothing, so only a part that is settled counts. */
  private void aHubThatSitsOnOnePartLeavesTheInvoiceOpen() {
    network.setCoins(bob.address, BigInteger.ZERO);
    Network.eventually().until(() -> !bob.call("node_info").at("/chains/0/hasGas").asBoolean(true));
    JsonNode bill =
        bob.call("paywall_offer", "resource", "GET /", "assetId", network.token, "amount", "30000");
    bob.sent.hold(ChannelMessage.Resolve.class);
    alice.call("pay_send", "invoice", bill.get("invoice"), "paymentId", "slow", "waitSeconds", 0);
    bob.sent.awaitHeld(ChannelMessage.Resolve.class);
    right.sent.hold(ChannelMessage.Update.class);
    alice.restart();
    bob.sent.release();
    bob.awaitBalances(bobLeft, 50_000, 10_000);

    JsonNode paid =
        NodeCalls.succeeded(
            alice.call("pay_send", "invoice", bill.get("invoice"), "paymentId", "slow"));
    Object[] proof = {
      "resource",
      "GET /",
      "assetId",
      network.token,
      "amount",
      "30000",
      "preImage",
      paid.get("preImage"),
      "ticket",
      bill.get("ticket"),
      "requestId",
      "first"
    };

    assertRefused(Reason.NOT_SETTLED, "yet to be settled", () -> bob.call("paywall_redeem", proof));

    right.sent.release();
    Network.eventually().until(() -> statusOf(paid), "paid"::equals);
    assertThat(bob.call("paywall_redeem", proof).get("uses").asInt()).isEqualTo(1);
  }

  private void fundsGoRoundACircleOnceForEachId() {
    String full = left.open(right, 100_000, 0);
    Network.eventually().until(() -> !alice.call("advert_list").findValues("feePpm").isEmpty());
    Object[] move = {
      "fromChannelAddress",
      aliceLeft,
      "toChannelAddress",
      aliceRight,
      "assetId",
      network.token,
      "amount",
      "5000",
      "paymentId",
      "move"
    };

    JsonNode moved = NodeCalls.succeeded(alice.call("chan_rebalance", move));

    assertThat(moved.get("kind").asText()).isEqualTo("rebalance");
    assertThat(alice.call("chan_rebalance", move)).isEqualTo(moved);
    alice.awaitBalances(aliceLeft, 4_939, 55_061);
    alice.awaitBalances(aliceRight, 14_950, 45_050);
    assertThat(
            alice.command(
                "rebalance",
                "0.000000000000001",
                "TST",
                "--from",
                aliceLeft,
                "--to",
                aliceRight,
                "--max-fee",
                "0 TST",
                "--yes"))
        .contains("above the limit");
    assertThat(
            alice.command(
                "rebalance",
                "0.000000000000001",
                "TST",
                "--from",
                aliceLeft,
                "--to",
                aliceRight,
                "--yes"))
        .contains("rebalance, sent", "succeeded");
    alice.awaitBalances(aliceRight, 15_950, 44_050);
    assertThat(alice.call("pay_list", "direction", "received")).isEmpty();
    move[7] = "5001";
    assertRefused(Reason.PAYMENT_ID_REUSED, "move", () -> alice.call("chan_rebalance", move));
    aHubMovesFundsBetweenTwoChannelsWithOneNeighbour(full);
  }

  private void aHubMovesFundsBetweenTwoChannelsWithOneNeighbour(String full) {
    String empty = left.open(right, 0, 50_000);

    NodeCalls.succeeded(
        left.call(
            "chan_rebalance",
            "fromChannelAddress",
            full,
            "toChannelAddress",
            empty,
            "assetId",
            network.token,
            "amount",
            "2000"));

    left.awaitBalances(empty, 2_000, 48_000);
    assertFailed(
        Reason.NO_ROUTE,
        left.call(
            "chan_rebalance",
            "fromChannelAddress",
            empty,
            "toChannelAddress",
            full,
            "assetId",
            network.token,
            "amount",
            "1000"));
  }

  /** Each hub has 10,000 left for Bob, which only a failure can show. */
  private void thePayerLearnsWhichLinksAreShort() {
    alice.deposit(aliceLeft, network.token, 50_000).join();
    network.catchUp();
    assertThat(alice.call("pay_quote", "invoice", bob.invoice(12_000)).get("parts")).hasSize(1);

    assertThat(alice.pay(bob, 12_000).get("parts").findValuesAsText("amount"))
        .containsExactly("6000", "6000");

    assertThat(alice.call("pay_quote", "invoice", bob.invoice(12_000)).get("parts")).hasSize(2);

    network.advance(Duration.ofMinutes(10));
    assertThat(alice.call("pay_quote", "invoice", bob.invoice(12_000)).get("parts")).hasSize(1);
  }

  private JsonNode invoice(long amount) {
    return bob.call("invoice_create", "assetId", network.token, "amount", Amount.of(amount));
  }

  private String statusOf(JsonNode invoice) {
    return bob.call("invoice_get", "lockHash", invoice.get("lockHash")).get("status").asText();
  }
}
