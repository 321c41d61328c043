package io.sluice.hub.node;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.message.ChannelMessage;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** A shop with a token of the scope {@code invoice}. Two channels lead to it. */
@InProcess
class OrdersTest extends NetworkFixture {
  private TestNode hub;
  private TestNode alice;
  private TestNode shop;
  private String token;

  @Test
  void aShopMakesFindsHoldsSettlesAndCancelsItsOrders() throws IOException {
    hub = network.hub();
    alice = network.peer();
    shop = network.peer();
    alice.open(hub, 200_000, 0);
    shop.open(hub, 0, 50_000);
    shop.open(hub, 0, 50_000);
    token = shop.token("till", "invoice", 0);

    aReferenceGivesOneInvoice();
    aCancelAndAPaymentHaveOneWinner();
    aHoldThatIsTooLongIsRefusedBeforeAnythingIsLocked();
    aHoldInPartsOutlastsRestartsAndPaysAShopWithNoGas();
    aHoldGoesBackOnRequestOrInTime();
    ordersAreListedAndSearched();
    List.of(hub, alice, shop).forEach(BookChecks::awaitBalanced);
    aRestoredShopDoesNotKnowWhatBecameOfAHold();
  }

  private void aReferenceGivesOneInvoice() {
    List<CompletableFuture<JsonNode>> atOnce =
        Stream.generate(
                () ->
                    CompletableFuture.supplyAsync(
                        () -> order("A-1", 100, "memo", "Green tea"),
                        work -> new Thread(work).start()))
            .limit(4)
            .toList();
    assertThat(atOnce.stream().map(CompletableFuture::join).distinct()).hasSize(1);
    JsonNode tea = atOnce.get(0).join();
    assertRefused(Reason.REFERENCE_REUSED, "amount", () -> order("A-1", 101, "memo", "Green tea"));
    assertRefused(
        Reason.REFERENCE_REUSED,
        "hold",
        () -> order("A-1", 100, "memo", "Green tea", "hold", true));
    assertRefused(Reason.INVOICE_NOT_HELD, "no hold", () -> call("invoice_settle", tea));

    JsonNode terms = alice.call("invoice_decode", "invoice", tea.get("invoice"));
    assertThat(Address.parse(terms.get("payee").asText())).isEqualTo(shop.address);
    assertThat(terms.toString()).contains("Green tea", "TST").doesNotContain("A-1", "holdSeconds");
    NodeCalls.succeeded(pay(tea).join());

    awaitEvents("A-1", "invoice.paid");
    shop.restart().connect(hub);
    assertThat(order("A-1", 100, "memo", "Green tea").get("status").asText()).isEqualTo("paid");
    assertRefused(Reason.INVOICE_ALREADY_PAID, "too late", () -> call("invoice_cancel", tea));
    assertRefused(
        Reason.FORBIDDEN,
        "read",
        () -> shop.callAs(token, "events_list", "types", List.of("transfer")));
  }

  private void aCancelAndAPaymentHaveOneWinner() {
    for (int round = 0; round < 8; round++) {
      JsonNode order = order("race-" + round, 10);
      CompletableFuture<JsonNode> paying = pay(order);
      // Each call gives the payment a little more of a lead.
      for (int calls = 0; calls < round * round; calls++) {
        shop.call("node_info");
      }
      boolean cancelled =
          shop.callAsync("invoice_cancel", "lockHash", order.get("lockHash"))
              .handle((invoice, refusal) -> refusal == null)
              .join();
      assertThat(paying.join().get("status").asText())
          .isEqualTo(cancelled ? "failed" : "succeeded");
      awaitEvents("race-" + round, cancelled ? "invoice.cancelled" : "invoice.paid");
    }
  }

  private void aHoldThatIsTooLongIsRefusedBeforeAnythingIsLocked() {
    assertRefused(
        Reason.EXPIRY_TOO_FAR, "at most 78m", () -> order("long", 10, "holdSeconds", 86_400));
    JsonNode order = order("long", 10, "holdSeconds", 3_600);
    Runnable paying = () -> alice.call("pay_send", "invoice", order.get("invoice"));

    alice.call("settings_set", "values", Map.of("maxHoldSeconds", 600));
    assertRefused(Reason.EXPIRY_TOO_FAR, "maxHoldSeconds", paying);
    alice.call("settings_set", "values", Map.of("maxHoldSeconds", 86_400));
    hub.set(Map.of("maxLockSeconds", 3_600));
    assertRefused(
        Reason.EXPIRY_TOO_SOON,
        "maxLockSeconds",
        () -> alice.call("pay_quote", "invoice", order.get("invoice")));
    hub.set(Map.of("maxLockSeconds", 86_400));
    assertRefused(Reason.INVOICE_NOT_HELD, "no payment", () -> call("invoice_settle", order));
  }

  private void aHoldInPartsOutlastsRestartsAndPaysAShopWithNoGas() {
    network.setCoins(shop.address, BigInteger.ZERO);
    shop.set(Map.of("maxUnsecured", "70000"));
    Network.eventually()
        .until(() -> !shop.call("node_info").at("/chains/0/hasGas").asBoolean(true));
    JsonNode bike = order("B-2", 70_000, "hold", true);
    alice.call("pay_send", "invoice", bike.get("invoice"), "paymentId", "bike", "waitSeconds", 0);
    awaitEvents("B-2", "invoice.held");
    alice.pay(shop, 1_000);

    List.of(hub, shop, alice).forEach(TestNode::restart);
    List.of(shop, alice).forEach(peer -> peer.connect(hub));
    network.advance(Duration.ofMinutes(50));
    assertThat(shop.command("invoices", "--status", "held")).contains("B-2").hasLineCount(2);
    assertThat(alice.call("pay_get", "paymentId", "bike").get("status").asText())
        .isEqualTo("pending");

    // The shop stops with the secret stored and not yet sent.
    shop.sent.hold(ChannelMessage.Resolve.class);
    shop.callAsync("invoice_settle", "lockHash", bike.get("lockHash"));
    shop.sent.awaitHeld(ChannelMessage.Resolve.class);
    assertRefused(Reason.INVOICE_ALREADY_PAID, "too late", () -> call("invoice_cancel", bike));
    shop.stop();
    shop.sent.release();
    shop.start().connect(hub);

    awaitEvents("B-2", "invoice.held", "invoice.paid");
    assertThat(shop.command("invoice", "settle", "B-2")).containsPattern("Status +paid");
    assertThat(
            NodeCalls.succeeded(
                    alice.call("pay_send", "invoice", bike.get("invoice"), "paymentId", "bike"))
                .get("parts"))
        .hasSizeGreaterThan(1);
  }

  private void aHoldGoesBackOnRequestOrInTime() {
    JsonNode soldOut = order("C-3", 2_000, "hold", true);
    JsonNode forgotten = order("D-4", 3_000, "holdSeconds", 300);
    List<CompletableFuture<JsonNode>> paying = List.of(pay(soldOut), pay(forgotten));
    awaitEvents("C-3", "invoice.held");
    awaitEvents("D-4", "invoice.held");
    assertThat(alice.command("invoice", "decode", forgotten.get("invoice").asText()))
        .contains("up to 5m");

    assertThat(shop.command("invoice", "cancel", soldOut.get("lockHash").asText().substring(0, 14)))
        .contains("cancelled");
    assertFailed(Reason.CANCELLED, paying.get(0).join());
    network.advance(Duration.ofMinutes(6));

    awaitEvents("D-4", "invoice.held", "invoice.cancelled");
    Network.eventually().until(() -> alice.call("pay_list", "status", "pending").isEmpty());
    assertRefused(Reason.CANCELLED, "hold ended", () -> call("invoice_settle", forgotten));
    assertThat(call("invoice_cancel", soldOut).get("status").asText()).isEqualTo("cancelled");
    awaitEvents("C-3", "invoice.held", "invoice.cancelled");
    assertThat(shop.command("events", "--type", "invoice")).contains("invoice.cancelled", "D-4");
  }

  private void ordersAreListedAndSearched() {
    JsonNode page = shop.callAs(token, "invoice_list", "status", "cancelled", "limit", 1);
    assertThat(page.findValuesAsText("reference")).containsExactly("D-4");
    assertThat(references("status", "cancelled", "after", page.at("/0/lockHash"), "limit", 1))
        .containsExactly("C-3");
    assertThat(references("status", "open")).containsExactly("long");
    assertThat(references("status", "held")).isEmpty();
    assertThat(references("status", "paid", "search", "b-2")).containsExactly("B-2");
    assertThat(references("reference", "A-1")).containsExactly("A-1");
    assertThat(shop.call("pay_list", "search", "a-1").findValuesAsText("memo"))
        .containsExactly("Green tea");
    assertThat(alice.command("payments", "--search", "TEA")).contains("Green tea").hasLineCount(2);
    assertThat(shop.command("invoices", "--limit", "2")).contains("D-4", "C-3", "--limit");
  }

  private void aRestoredShopDoesNotKnowWhatBecameOfAHold() throws IOException {
    JsonNode order = order("E-5", 500, "hold", true);
    CompletableFuture<JsonNode> paying = pay(order);
    awaitEvents("E-5", "invoice.held");
    shop.stop();
    Path copy = shop.copyDatabase();
    shop.start().connect(hub);
    shop.call("invoice_settle", "lockHash", order.get("lockHash"));
    NodeCalls.succeeded(paying.join());
    shop.stop();
    shop.copyBack(copy);
    shop.start();

    assertThat(shop.call("invoice_list", "status", "unknown").findValuesAsText("reference"))
        .contains("E-5");
    assertRefused(
        Reason.HISTORY_LOST,
        "may be paid",
        () -> shop.call("invoice_cancel", "lockHash", order.get("lockHash")));
  }

  private JsonNode order(String reference, long amount, Object... more) {
    Object[] terms = {
      "reference", reference, "assetId", network.token, "amount", Amount.of(amount)
    };
    return shop.callAs(
        token, "invoice_create", Stream.of(terms, more).flatMap(Stream::of).toArray());
  }

  private JsonNode call(String method, JsonNode order) {
    return shop.callAs(token, method, "lockHash", order.get("lockHash"));
  }

  private CompletableFuture<JsonNode> pay(JsonNode order) {
    return alice.callAsync("pay_send", "invoice", order.get("invoice"));
  }

  private List<String> references(Object... filter) {
    return shop.callAs(token, "invoice_list", filter).findValuesAsText("reference");
  }

  private void awaitEvents(String reference, String... types) {
    Network.eventually()
        .untilAsserted(
            () ->
                assertThat(shop.callAs(token, "events_list", "after", "0").get("events"))
                    .allMatch(event -> event.get("type").asText().startsWith("invoice."))
                    .filteredOn(event -> event.at("/data/reference").asText().equals(reference))
                    .map(event -> event.get("type").asText())
                    .containsExactly(types));
  }
}
