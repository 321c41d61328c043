package io.sluice.it.payments;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.hub.devnet.Devnet;
import io.sluice.hub.devnet.DevnetPlan;
import io.sluice.hub.http.RpcClient;
import io.sluice.protocol.value.Address;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.awaitility.Awaitility;
import org.awaitility.core.ConditionFactory;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/**
 * Whole processes: a chain, a hub and two peers, with up to a thousand payments under way at once.
 */
class ManyPaymentsIT {
  private static final boolean SOAK = Boolean.getBoolean("sluice.soak");
  private static final int PAYMENTS = SOAK ? 1_000 : 40;

  private final Random random = new Random(1);
  private Devnet devnet;
  private ExpectedBalances expected;

  private record Bill(
      String id, String payer, String payee, Address asset, long amount, JsonNode invoice) {}

  @BeforeEach
  void start(@TempDir(cleanup = CleanupMode.ON_SUCCESS) Path directory) throws IOException {
    // With long margins, no restart is so slow that a lock has to go to the chain.
    DevnetPlan plan = DevnetPlan.timed(Duration.ofHours(2), Duration.ofMinutes(10));
    devnet = Devnet.start(directory.resolve("devnet"), LauncherOptions.addTo(plan, directory));
    expected = new ExpectedBalances(devnet.description());
  }

  @AfterEach
  void stop() {
    devnet.close();
  }

  @Test
  void concurrentPaymentsAreEachMadeOnceOrFailAlsoWhenTheHubAndThenAPeerIsKilled() {
    List<Bill> bills = issue(PAYMENTS);

    List<CompletableFuture<JsonNode>> calls = bills.stream().map(this::send).toList();

    assertThat(calls)
        .allSatisfy(
            call ->
                assertThat(call.join().get("status").asText())
                    .as(call.join().toString())
                    .isEqualTo("succeeded"));
    assertThat(checkOutcomes(bills)).isEqualTo(PAYMENTS);

    for (int round = 0; round < (SOAK ? 3 : 1); round++) {
      payThrough(Devnet.HUB, devnet::killNode);
      payThrough(Devnet.PEERS.get(round % 2), devnet::killNode);
    }
    settleAHoldAcrossAKillOfThePayee();
    refundATipAcrossAKillOfTheShop();
    payThrough(Devnet.HUB, devnet::stopNode);

    assertThat(devnet.log(Devnet.HUB)).content().contains("Stopped").doesNotContain("ERROR");
    closeAndAudit();
  }

  /**
   * Ends a node once a tenth of the payments have ended, starts it again, and repeats every call.
   */
  private void payThrough(String victim, Consumer<String> end) {
    List<Bill> bills = issue(PAYMENTS);
    AtomicInteger answered = new AtomicInteger();
    CompletableFuture<Void> underWay = new CompletableFuture<>();
    CompletableFuture<Void> ended = underWay.thenRunAsync(() -> end.accept(victim));
    List<CompletableFuture<Boolean>> calls = new ArrayList<>();
    for (Bill bill : bills) {
      calls.add(
          send(bill)
              .handle(
                  (payment, error) -> {
                    if (answered.incrementAndGet() == bills.size() / 10) {
                      underWay.complete(null);
                    }
                    return error == null;
                  }));
    }
    ended.join();
    devnet.startNode(victim);
    eventually()
        .until(
            () ->
                devnet.reconnect()
                    && client(Devnet.HUB).call("node_info").get("peers").asInt() == 2);
    calls.forEach(CompletableFuture::join);

    // With the same ids: what was made or has failed is reported, and only the rest is sent.
    bills.stream().map(this::send).toList().forEach(CompletableFuture::join);

    assertThat(checkOutcomes(bills)).isGreaterThanOrEqualTo(bills.size() / 10);
  }

  /** The kill comes with the payment held, and as the call that settles it sets out. */
  private void settleAHoldAcrossAKillOfThePayee() {
    String payee = Devnet.PEERS.get(1);
    Address token = devnet.description().chain().token();
    ObjectNode order =
        RpcClient.params()
            .put("assetId", token.toString())
            .put("amount", "5000")
            .put("reference", "order-1")
            .put("hold", true);
    JsonNode invoice = client(payee).call("invoice_create", order);
    Bill bill = new Bill("held", Devnet.PEERS.get(0), payee, token, 5_000, invoice);
    ObjectNode hash = RpcClient.params().set("lockHash", invoice.get("lockHash"));
    CompletableFuture<JsonNode> paying = send(bill);
    eventually().until(() -> eventsOf(payee, "order-1").equals(List.of("invoice.held")));

    CompletableFuture<?> settling = client(payee).callAsync("invoice_settle", hash);
    devnet.killNode(payee);
    settling.exceptionally(lost -> null).join();
    devnet.startNode(payee);
    eventually().until(devnet::reconnect);
    assertThat(client(payee).call("invoice_create", order).get("lockHash"))
        .isEqualTo(invoice.get("lockHash"));
    client(payee).call("invoice_settle", hash);

    paying.join();
    eventually()
        .until(() -> eventsOf(payee, "order-1").equals(List.of("invoice.held", "invoice.paid")));
    assertThat(checkOutcomes(List.of(bill))).isEqualTo(1);
  }

  /** The kill comes as soon as the refund is stored, which is as its try sets out. */
  private void refundATipAcrossAKillOfTheShop() {
    String customer = Devnet.PEERS.get(0);
    String shop = Devnet.PEERS.get(1);
    Address token = devnet.description().chain().token();
    JsonNode address =
        client(shop).call("address_create", RpcClient.params().put("assetId", token.toString()));
    JsonNode tip =
        client(customer)
            .call(
                "pay_send",
                RpcClient.params()
                    .put("amount", "9000")
                    .put("refundable", true)
                    .set("address", address.get("address")));
    ObjectNode hash = RpcClient.params().set("lockHash", tip.get("lockHash"));
    ObjectNode refund = hash.deepCopy().put("amount", "4000").put("paymentId", "back");
    eventually()
        .until(() -> client(shop).call("invoice_get", hash).path("refundableAmount").asLong() > 0);

    client(shop).call("invoice_refund", refund.deepCopy().put("waitSeconds", 0));
    devnet.killNode(shop);
    devnet.startNode(shop);
    eventually().until(devnet::reconnect);

    eventually()
        .until(
            () -> client(shop).call("invoice_get", hash).path("refundedAmount").asLong() == 4_000);
    assertThat(client(shop).call("invoice_refund", refund).get("status").asText())
        .isEqualTo("succeeded");
    expected.paid(customer, shop, token, 9_000);
    expected.paid(shop, customer, token, 4_000);
  }

  private List<String> eventsOf(String node, String reference) {
    ObjectNode newest = RpcClient.params();
    newest.putArray("types").add("invoice");
    return client(node)
        .call("events_list", newest)
        .get("events")
        .valueStream()
        .filter(event -> event.at("/data/reference").asText().equals(reference))
        .map(event -> event.get("type").asText())
        .toList();
  }

  private List<Bill> issue(int count) {
    List<CompletableFuture<Bill>> bills = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      String payer = Devnet.PEERS.get(i % 2);
      String payee = Devnet.PEERS.get(1 - i % 2);
      Address asset = i % 4 < 2 ? Address.ZERO : devnet.description().chain().token();
      long amount = random.nextLong(1, 1_000_000_000_000L);
      bills.add(
          client(payee)
              .callAsync(
                  "invoice_create",
                  RpcClient.params()
                      .put("assetId", asset.toString())
                      .put("amount", Long.toString(amount)))
              .thenApply(
                  invoice ->
                      new Bill(
                          UUID.randomUUID().toString(), payer, payee, asset, amount, invoice)));
    }
    return bills.stream().map(CompletableFuture::join).toList();
  }

  private CompletableFuture<JsonNode> send(Bill bill) {
    return client(bill.payer())
        .callAsync(
            "pay_send",
            RpcClient.params()
                .put("paymentId", bill.id())
                .put("waitSeconds", 600)
                .set("invoice", bill.invoice().get("invoice")));
  }

  /**
   * Checks that payer and payee tell the same story of each bill, and counts those that were paid.
   */
  private int checkOutcomes(List<Bill> bills) {
    int paid = 0;
    for (Bill bill : bills) {
      String sent =
          client(bill.payer())
              .call("pay_get", RpcClient.params().put("paymentId", bill.id()))
              .get("status")
              .asText();
      if (sent.equals("succeeded")) {
        // The payer is done once it has the secret, and the hub settles with the payee after that.
        eventually().pollDelay(Duration.ZERO).until(() -> statusAtPayee(bill), "paid"::equals);
        expected.paid(bill.payer(), bill.payee(), bill.asset(), bill.amount());
        paid++;
      } else {
        assertThat(sent + ", " + statusAtPayee(bill)).isEqualTo("failed, open");
      }
    }
    return paid;
  }

  private String statusAtPayee(Bill bill) {
    return client(bill.payee())
        .call("invoice_get", RpcClient.params().set("lockHash", bill.invoice().get("lockHash")))
        .get("status")
        .asText();
  }

  private void closeAndAudit() {
    for (String peer : Devnet.PEERS) {
      JsonNode channel = client(peer).call("chan_getChannelStates").get(0);
      assertThat(channel.get("status").asText()).isEqualTo("open");
      client(peer)
          .call(
              "chan_close",
              RpcClient.params().set("channelAddress", channel.get("channelAddress")));
    }
    eventually()
        .untilAsserted(
            () ->
                assertThat(
                        client(Devnet.HUB).call("chan_getChannelStates").findValuesAsText("status"))
                    .containsExactly("closed", "closed"));
    expected.assertTheChainAgrees();
  }

  private RpcClient client(String node) {
    return devnet.description().node(node).client();
  }

  private static ConditionFactory eventually() {
    return Awaitility.await().atMost(Duration.ofMinutes(3));
  }
}
