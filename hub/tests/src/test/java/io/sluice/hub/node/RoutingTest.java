package io.sluice.hub.node;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.message.ChannelMessage;
import io.sluice.protocol.value.Secret;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Alice is at the first hub and Bob at the last. Two hubs lie between them, side by side. */
@InProcess
class RoutingTest extends NetworkFixture {
  private static final long FUNDS = 100_000;

  private final Map<TestNode, String> fromFirst = new HashMap<>();
  private final Map<TestNode, String> toLast = new HashMap<>();
  private TestNode alice;
  private TestNode first;
  private TestNode cheap;
  private TestNode dear;
  private TestNode last;
  private TestNode bob;
  private String aliceChannel;
  private String bobChannel;

  @Test
  void aPaymentTakesTheCheapestRouteThatWorksAndEveryHubEarnsItsFee() {
    connect(true);
    String invoice = bob.invoice(10_000);
    JsonNode quote = alice.call("pay_quote", "invoice", invoice);
    assertThat(quote.get("route").findValuesAsText("node"))
        .isEqualTo(addresses(first, cheap, last, bob));
    assertThat(quote.get("route").findValuesAsText("fee")).containsExactly("11", "11", "10");
    assertRefused(
        Reason.FEE_TOO_HIGH,
        "limit",
        () -> alice.call("pay_send", "invoice", invoice, "maxFee", "31"));
    assertThat(alice.call("pay_send", "invoice", invoice, "maxFee", "32").get("fee").asText())
        .isEqualTo("32");

    // No advert shows the surcharge, so only its quote rules the cheap hub out.
    cheap.set(Map.of("imbalancePpm", 100_000));
    assertThat(
            alice
                .call("pay_quote", "invoice", bob.invoice(10_000), "maxFee", "60")
                .get("fee")
                .asText())
        .isEqualTo("52");
    cheap.set(Map.of("imbalancePpm", 0));
    assertThat(alice.call("pay_quote", "invoice", bob.invoice(10_000)).get("fee").asText())
        .isEqualTo("32");

    // No quote shows this limit, so the first try fails.
    cheap.set(Map.of("minForward", "50000"));
    assertThat(alice.pay(bob, 10_000).get("fee").asText()).isEqualTo("52");

    String token = alice.token("shop", "pay", 30_000);
    aPayerThatRestartsDuringTheFirstTryGoesOnToTheNext(token);
    dear.set(Map.of("minForward", "50000"));
    JsonNode failed = alice.callAs(token, "pay_send", "invoice", bob.invoice(10_000));
    assertFailed(Reason.LIMIT_EXCEEDED, failed);
    assertThat(failed.at("/failure/node").asText()).isEqualTo(dear.address.toString());
    assertThat(alice.call("pay_list"))
        .map(payment -> payment.get("status").asText())
        .containsExactly("failed", "succeeded", "succeeded", "succeeded");
    assertThat(alice.spentByToken()).isEqualTo(10_052);

    cheap.call("settings_set", "values", Map.of("advertise", false));
    awaitLinks(6);
    assertThat(
            alice
                .call("pay_quote", "invoice", bob.invoice(5))
                .get("route")
                .findValuesAsText("node"))
        .isEqualTo(addresses(first, dear, last, bob));
    dear.stop();
    Network.eventually()
        .untilAsserted(
            () ->
                assertRefused(
                    Reason.PEER_OFFLINE,
                    "at " + first.address,
                    () -> alice.call("pay_quote", "invoice", bob.invoice(5))));
    dear.start().connect(first);
    dear.connect(last);

    alice.close(aliceChannel);
    bob.close(bobChannel);
    fromFirst.forEach((hub, channel) -> hub.close(channel));
    toLast.forEach((hub, channel) -> hub.close(channel));
    Map.of(alice, -30_136, first, 33, cheap, 11, dear, 62, last, 30, bob, 30_000)
        .forEach(TestNode::awaitGain);
    assertThat(
            dear.call("earnings_get").findValues("fee").stream().mapToLong(JsonNode::asLong).sum())
        .isEqualTo(62);
  }

  @Test
  void aMiddleHubThatVanishesWithALockCostsNobodyElse() {
    connect(false);
    aMessageCrossesTheHubsAndItsAnswerComesBack();
    Secret secret = newSecret();
    JsonNode sent =
        alice.call(
            "chan_createTransfer",
            "channelAddress",
            aliceChannel,
            "type",
            "HashlockTransfer",
            "assetId",
            network.token,
            "amount",
            "10000",
            "recipient",
            bob.address + "@" + last.address,
            "details",
            Map.of("lockHash", secret.hash().toString()));
    JsonNode arrived =
        Network.eventually()
            .until(() -> bob.transfers(bobChannel), locks -> !locks.isEmpty())
            .get(0);
    assertThat(arrived.get("routingId")).isEqualTo(sent.get("routingId"));

    cheap.stop();
    bob.resolve(arrived, secret.value());
    last.dispute(toLast.get(cheap));
    first.dispute(fromFirst.get(cheap));
    network.awaitReveal(secret);
    alice.awaitBalances(aliceChannel, FUNDS - 10_032, 10_032);
    network.advancePast(
        Collections.max(
            List.of(
                first.awaitDispute(fromFirst.get(cheap)), last.awaitDispute(toLast.get(cheap)))));
    alice.close(aliceChannel);
    bob.close(bobChannel);

    Map.of(alice, -10_032, first, 11, cheap, 11, last, 10, bob, 10_000)
        .forEach(TestNode::awaitGain);
  }

  private void aPayerThatRestartsDuringTheFirstTryGoesOnToTheNext(String token) {
    String invoice = bob.invoice(10_000);
    first.awaitBalances(aliceChannel, FUNDS - 20_084, 20_084);
    first.sent.hold(ChannelMessage.Resolve.class);
    alice.callAs(token, "pay_send", "invoice", invoice, "paymentId", "retried", "waitSeconds", 0);
    first.sent.awaitHeld(ChannelMessage.Resolve.class);
    assertThat(alice.spentByToken()).isEqualTo(10_032);

    alice.restart();
    first.sent.release();

    JsonNode ended =
        Network.eventually()
            .until(
                () -> alice.call("pay_get", "paymentId", "retried"),
                payment -> !payment.get("status").asText().equals("pending"));
    assertThat(NodeCalls.succeeded(ended).get("fee").asText()).isEqualTo("52");
    assertThat(alice.spentByToken()).isEqualTo(10_052);
  }

  private void aMessageCrossesTheHubsAndItsAnswerComesBack() {
    JsonNode asked = alice.message(bob.address + "@" + last.address, bob, "aGk=");
    JsonNode answer = bob.message(asked.get("replyTo").asText(), alice, "aG8=");

    assertThat(asked.get("replyTo").asText()).isEqualTo(alice.address + "@" + first.address);
    assertThat(answer.get("sender").asText()).isEqualTo(bob.address.toString());
    assertThat(answer.get("payload").asText()).isEqualTo("aG8=");
    assertThat(cheap.call("message_list", "type", "test.note").get("messages")).isEmpty();
  }

  private void connect(boolean withDearHub) {
    first = network.hub();
    cheap = network.hub();
    last = network.hub();
    alice = network.peer();
    bob = network.peer();
    aliceChannel = alice.open(first, FUNDS, 0);
    bobChannel = bob.open(last, 0, FUNDS);
    link(cheap);
    if (withDearHub) {
      dear = network.hub();
      dear.set(Map.of("feePpm", 3_000));
      link(dear);
    }
    awaitLinks(withDearHub ? 8 : 4);
  }

  private void link(TestNode middle) {
    fromFirst.put(middle, middle.open(first, FUNDS, FUNDS));
    toLast.put(middle, middle.open(last, FUNDS, FUNDS));
  }

  private void awaitLinks(int count) {
    Network.eventually()
        .until(
            () -> alice.call("advert_list").findValues("feePpm").size(), links -> links == count);
  }

  private static List<String> addresses(TestNode... nodes) {
    return Stream.of(nodes).map(node -> node.address.toString()).toList();
  }
}
