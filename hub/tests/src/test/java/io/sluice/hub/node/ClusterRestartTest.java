package io.sluice.hub.node;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.hub.config.CheckoutConfig;
import io.sluice.hub.config.WebConfig;
import io.sluice.hub.home.RunningNode;
import io.sluice.hub.http.RpcClient;
import io.sluice.hub.time.Scheduler;
import io.sluice.hub.webhook.WebhookReceiver;
import io.sluice.persistence.TestPostgres;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Secret;
import io.sluice.wire.tcp.Endpoint;
import java.io.InputStream;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;

/** Machines leave and join in good order, the lead among them, while payments go on. */
@Order(2)
class ClusterRestartTest extends ClusterFixture {
  private volatile boolean enough;
  @AutoClose private final WebhookReceiver receiver = new WebhookReceiver();

  @AfterEach
  void stopPaying() {
    enough = true;
  }

  @Test
  void machinesRestartOneAtATimeUnderLoadWithNoFailedPaymentOrLostTransaction() throws Exception {
    String cursor = machines.get(0).call("events_list").get("cursor").asText();
    receiver.status = event -> 503;
    String webhookSecret =
        machines.get(2).call("webhook_create", "url", receiver.url()).get("secret").asText();
    CheckoutConfig checkout =
        new CheckoutConfig(Endpoint.ANY_LOOPBACK_PORT, "https://shop.invalid", List.of());
    machines.forEach(
        machine ->
            machine.configured(
                config ->
                    config
                        .withCheckout(checkout)
                        .withWeb(WebConfig.at(Endpoint.ANY_LOOPBACK_PORT))));
    Secret secret = newSecret();
    JsonNode held = alice.lock(aliceChannel, bob, bobChannel, 2_000, secret);
    List<CompletableFuture<Integer>> payers =
        Stream.generate(() -> keepPaying(alice, bob, 10)).limit(2).toList();

    sendTwentyWhile(() -> machines.get(0).stop());
    Network.eventually()
        .until(() -> machines.get(1).alarms().toString().contains("has 2 of the 3 machines"));
    receiver.status = event -> 200;
    machines.get(0).start();
    for (TestNode machine : machines.subList(1, 3)) {
      machine.restart();
    }
    enough = true;
    int paid = payers.stream().mapToInt(CompletableFuture::join).sum();

    everyMachineServesTheCheckoutPage();
    everyMachineServesBrowsersAndBobMovesToWebSocket();

    // With Alice away, only a channel that woke by itself can take Bob's secret to the chain.
    alice.stop();
    bob.resolve(held, secret.value());
    machines.get(0).awaitBalances(bobChannel, 2_000 + paid * 10L, 998_000 - paid * 10L);
    machines.get(0).stop();
    network.advanceTo(expiryOf(held).plus(Network.TIMING.confirmation()).plusSeconds(60));
    network.awaitReveal(secret);
    alice.start();

    TestNode hub = machines.get(1);
    hub.awaitBalances(aliceChannel, 997_998 - paid * 11L, 2_002 + paid * 11L);
    hub.close(aliceChannel);
    bob.close(bobChannel);
    alice.awaitGain(-2_002 - paid * 11L);
    bob.awaitGain(2_000 + paid * 10L);
    hub.awaitGain(2 + paid);
    // Whichever machine led at the time, each forward is in one event.
    Network.eventually()
        .until(
            () ->
                hub
                    .call("events_list", "after", cursor, "limit", 1_000)
                    .findValues("forwards")
                    .stream()
                    .mapToInt(JsonNode::asInt)
                    .sum(),
            forwards -> forwards == paid + 1);
    Network.eventually()
        .untilAsserted(
            () ->
                assertThat(receiver.taken())
                    .map(post -> post.verified(webhookSecret))
                    .containsAll(
                        hub.call(
                                "events_list",
                                "after",
                                cursor,
                                "limit",
                                1_000,
                                "types",
                                List.of("transfer", "channel"))
                            .get("events")));
  }

  private void everyMachineServesBrowsersAndBobMovesToWebSocket() throws Exception {
    for (TestNode machine : machines) {
      assertThat(WebPeersTest.get(machine, "/hub.json").body()).contains("sluicejoin1");
    }
    // Not to the lead, so that his envelopes cross the cluster.
    TestNode last = machines.get(2);
    bob.call("peer_connect", "peer", last.address + "@ws://" + WebPeersTest.listenerOf(last));
  }

  private void everyMachineServesTheCheckoutPage() throws Exception {
    String back = "https://shop.invalid/thanks";
    JsonNode made =
        machines
            .get(1)
            .call("invoice_create", "assetId", network.token, "amount", "5", "returnUrl", back);
    String view = URI.create(made.get("checkoutUrl").asText()).getPath() + ".json";
    for (TestNode machine : machines) {
      Endpoint port = RunningNode.in(machine.directory).orElseThrow().checkout();
      try (InputStream answer = URI.create("http://" + port + view).toURL().openStream()) {
        assertThat(answer)
            .asString(StandardCharsets.UTF_8)
            .contains(made.get("invoice").asText(), back);
      }
    }
  }

  @Test
  void aNeighbourAndTheHubsOwnPaymentsGoOnWhileTheLeadChanges() {
    TestNode neighbour = network.hub();
    TestNode carol = network.peer();
    machines.get(1).open(neighbour, 1_000_000, 1_000_000);
    carol.open(neighbour, 1_000_000, 1_000_000);
    awaitLinksBothWays(alice);
    awaitLinksBothWays(carol);
    // As the first machine of a later release would, once the server has prepared our statements.
    for (int use = 0; use < 6; use++) {
      machines.get(2).pay(bob, 10);
    }
    TestPostgres.addColumnToEveryTable(database);
    TestNode dave = network.peer();
    String daveChannel = dave.open(machines.get(2), 0, 0);
    machines.get(1).set(Map.of("liquidityBudget", "10000000"));
    alice.pay(dave, 9_000);
    JsonNode order =
        machines
            .get(2)
            .call("invoice_create", "assetId", network.token, "amount", "70", "hold", true);
    alice.call("pay_send", "invoice", order.get("invoice"), "waitSeconds", 0);
    machines.get(2).awaitEvents("invoice", "held 70");
    JsonNode sale =
        dave.call("pay_send", "invoice", machines.get(2).invoice(500), "refundable", true);
    machines.get(2).awaitEvents("invoice", "held 70", "paid 500");
    dave.stop();
    Network.eventually().until(() -> !machines.get(2).isConnectedTo(dave));
    machines.get(2).call("invoice_refund", "lockHash", sale.get("lockHash"), "waitSeconds", 0);
    JsonNode issued = ourAdvertAt(carol).get("issuedAt");
    List<CompletableFuture<Integer>> payers =
        List.of(
            keepPaying(carol, bob, 200),
            keepPaying(alice, carol, 200),
            keepPaying(machines.get(2), bob, 10));

    machines.get(0).stop();

    JsonNode advert =
        Network.eventually()
            .until(() -> ourAdvertAt(carol), next -> !next.get("issuedAt").equals(issued));
    enough = true;
    assertThat(payers).allSatisfy(payer -> assertThat(payer.join()).isPositive());
    assertThat(advert.get("links")).hasSize(1);
    machines.get(2).call("invoice_settle", "lockHash", order.get("lockHash"));
    machines.get(1).awaitEvents("invoice", "held 70", "paid 500", "paid 70");
    dave.start().connect(machines.get(2));
    machines.get(1).awaitEvents("invoice", "held 70", "paid 500", "paid 70", "refunded 500");

    // The new lead lends too, and counts what the old one lent: each time the lack and a target.
    dave.awaitBalances(daveChannel, 9_000, 101_000);
    alice.pay(dave, 180_000);
    dave.awaitBalances(daveChannel, 189_000, 120_000);
    Network.eventually()
        .until(
            () -> machines.get(2).call("node_info").at("/chains/0/assets/1/liquidityLent").asLong(),
            lent -> lent > 199_000 && lent <= 309_000);
  }

  private static void awaitLinksBothWays(TestNode peer) {
    Network.eventually()
        .until(
            () ->
                peer.call("advert_list").findValues("links").stream()
                        .filter(links -> !links.isEmpty())
                        .count()
                    == 2);
  }

  private JsonNode ourAdvertAt(TestNode peer) {
    return peer.call("advert_list")
        .valueStream()
        .filter(advert -> Address.parse(advert.get("hub").asText()).equals(machines.get(0).address))
        .findAny()
        .orElseThrow();
  }

  /** Through two machines. The chain forgets the fifth, and mines none before the event is over. */
  private void sendTwentyWhile(Runnable event) {
    Address hub = machines.get(0).address;
    long first = network.transactionsOf(hub);
    network.miner.pause();
    List<Address> recipients = Stream.generate(NetworkFixture::newAddress).limit(20).toList();
    for (int i = 0; i < recipients.size(); i++) {
      machines
          .get(1 + i % 2)
          .callAsync(
              "wallet_send", "assetId", Network.ETH, "amount", "5", "recipient", recipients.get(i));
    }
    JsonNode waiting =
        Network.eventually()
            .until(
                () ->
                    network
                        .ask("txpool_content")
                        .get("pending")
                        .valueStream()
                        .findAny()
                        .orElse(RpcClient.params()),
                pool -> pool.size() == 20);
    network.ask("anvil_dropTransaction", waiting.get(Long.toString(first + 4)).get("hash"));
    event.run();
    Network.eventually()
        .until(
            () -> {
              network.ask("evm_mine");
              return recipients.stream()
                  .allMatch(recipient -> network.coins(recipient).intValue() == 5);
            });
    network.miner.resume();
    assertThat(network.transactionsOf(hub)).isEqualTo(first + 20);
  }

  private CompletableFuture<Integer> keepPaying(TestNode payer, TestNode payee, long amount) {
    return CompletableFuture.supplyAsync(
        () -> {
          int paid = 0;
          for (; !enough; paid++) {
            payer.pay(payee, amount);
            new Scheduler(network.time).delay(Duration.ofMillis(10)).join();
          }
          return paid;
        },
        work -> new Thread(work).start());
  }
}
