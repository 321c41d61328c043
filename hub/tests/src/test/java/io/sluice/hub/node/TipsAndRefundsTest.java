package io.sluice.hub.node;

import static io.sluice.hub.node.NodeCalls.succeeded;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Alice is the customer and Bob the shop. The steps share one network, which is slow to make. */
@InProcess
class TipsAndRefundsTest extends HubAndPeersFixture {
  private static final String NOTE = "thanks-for-the-teapot";

  @Test
  void aShopTakesTipsAndGivesRefunds() {
    anInvoiceWithNoAmountIsPaidOnceAndRefunded();
    anInvoiceWithNoAmountMayBeHeld();
    anAddressIsPaidAgainAndAgain();
    refundsNeverAddUpToMoreThanWasPaid();
    aPaywallsInvoiceIsRefundedThoughTheHubsHaveChanged();
    aTipAndItsRefundGoInParts();
    theCommandsDoTheSame();
    aRefundWaitsForItsPayerThroughARestart();
    List.of(alice, bob, hub).forEach(BookChecks::awaitBalanced);
    assertThat(alice.call("invoice_list")).isEmpty();
    alice.awaitEvents("invoice");
    aRestoredShopRefundsNothingFromBefore();
  }

  private void anInvoiceWithNoAmountIsPaidOnceAndRefunded() {
    JsonNode made = bob.call("invoice_create", "assetId", network.token, "reference", "jar");
    JsonNode invoice = made.get("invoice");
    assertThat(made.has("amount")).isFalse();
    assertThatThrownBy(() -> alice.call("pay_send", "invoice", invoice))
        .hasMessageContaining("amount");

    Object[] order = {
      "invoice", invoice, "amount", "700", "note", NOTE, "refundable", true, "paymentId", "jar"
    };
    JsonNode paid = succeeded(alice.call("pay_send", order));
    assertThat(alice.call("pay_send", order)).isEqualTo(paid);
    assertFailed(
        Reason.INVOICE_ALREADY_PAID, alice.call("pay_send", "invoice", invoice, "amount", "1"));
    bob.awaitEvents("invoice", "paid 700");
    assertThat(
            bob.call("events_list", "after", "0", "types", List.of("invoice"))
                .findValue("lockHash"))
        .isEqualTo(made.get("lockHash"));

    bob.restart().connect(hub);
    JsonNode shown = bob.call("invoice_get", "lockHash", paid.get("lockHash"));
    assertThat(texts(shown, "status", "amount", "note", "reference", "refundableAmount"))
        .containsExactly("paid", "700", NOTE, "jar", "700");
    succeeded(ended(bob.call("invoice_refund", "lockHash", made.get("lockHash"), "amount", "200")));
    assertThat(awaitRefundOf(paid).get("amount").asText()).isEqualTo("200");
    bob.awaitEvents("invoice", "paid 700", "refunded 200");
  }

  private void anInvoiceWithNoAmountMayBeHeld() {
    JsonNode made = bob.call("invoice_create", "assetId", network.token, "hold", true);
    CompletableFuture<JsonNode> paying =
        alice.callAsync("pay_send", "invoice", made.get("invoice"), "amount", "60");
    bob.awaitEvents("invoice", "paid 700", "refunded 200", "held 60");

    assertThat(
            texts(bob.call("invoice_settle", "lockHash", made.get("lockHash")), "status", "amount"))
        .containsExactly("paid", "60");
    succeeded(paying.join());
  }

  private void anAddressIsPaidAgainAndAgain() {
    JsonNode address = address();
    JsonNode terms = alice.call("invoice_decode", "invoice", address);
    assertThat(texts(terms, "reusable", "memo", "amount", "expiry", "expired"))
        .containsExactly("true", "tips", "", "", "false");

    Object[] order = {"address", address, "amount", "300", "note", NOTE, "paymentId", "tip"};
    JsonNode first = succeeded(alice.call("pay_send", order));
    assertThat(alice.call("pay_send", order)).isEqualTo(first);
    assertRefused(
        Reason.PAYMENT_ID_REUSED,
        "other terms",
        () -> alice.call("pay_send", "address", address, "amount", "301", "paymentId", "tip"));
    JsonNode second =
        succeeded(alice.call("pay_send", "address", address, "amount", "300", "refundable", true));

    assertThat(texts(awaitReceived(first), "amount", "memo", "note", "refundable"))
        .containsExactly("300", "tips", NOTE, "");
    assertRefused(Reason.NOT_REFUNDABLE, "no refund address", () -> refund(first));
    succeeded(refund(second));
    assertThat(awaitRefundOf(second).get("amount").asText()).isEqualTo("300");
  }

  private void refundsNeverAddUpToMoreThanWasPaid() {
    JsonNode paid = payRefundably(bob.invoice(1_000));
    JsonNode hash = paid.get("lockHash");
    String clerk = bob.token("clerk", "invoice", 0);
    assertRefused(
        Reason.FORBIDDEN, "scope", () -> bob.callAs(clerk, "invoice_refund", "lockHash", hash));
    assertFailed(
        Reason.FEE_TOO_HIGH, ended(bob.call("invoice_refund", "lockHash", hash, "maxFee", "0")));

    List<CompletableFuture<JsonNode>> racing =
        Stream.of("one", "one", "two", "two")
            .map(
                id ->
                    bob.callAsync(
                        "invoice_refund", "lockHash", hash, "amount", "600", "paymentId", id))
            .toList();
    List<String> outcomes =
        racing.stream()
            .map(
                call ->
                    call.handle(
                            (refund, error) ->
                                error == null
                                    ? "accepted"
                                    : RefusedException.in(error).orElseThrow().reason().name())
                        .join())
            .toList();
    assertThat(outcomes)
        .containsExactlyInAnyOrder("accepted", "accepted", "REFUND_TOO_LARGE", "REFUND_TOO_LARGE");
    racing.stream()
        .filter(call -> !call.isCompletedExceptionally())
        .forEach(call -> succeeded(ended(call.join())));

    JsonNode rest =
        succeeded(ended(bob.call("invoice_refund", "lockHash", hash, "paymentId", "rest")));
    assertThat(texts(rest, "kind", "amount", "refundOf"))
        .containsExactly("refund", "400", hash.asText());
    assertThat(bob.call("invoice_refund", "lockHash", hash, "paymentId", "rest")).isEqualTo(rest);
    assertThat(
            texts(bob.call("invoice_get", "lockHash", hash), "refundedAmount", "refundableAmount"))
        .containsExactly("1000", "0");
    assertRefused(Reason.REFUND_TOO_LARGE, "more than", () -> refund(paid));
  }

  private void aPaywallsInvoiceIsRefundedThoughTheHubsHaveChanged() {
    JsonNode offer =
        bob.call("paywall_offer", "resource", "r", "amount", "500", "assetId", network.token);
    hub.deposit(aliceChannel, network.token, 200_000).join();
    bob.open(hub, 0, 50_000);
    JsonNode paid = payRefundably(offer.get("invoice").asText());

    succeeded(refund(paid));
    assertThat(awaitRefundOf(paid).get("amount").asText()).isEqualTo("500");
  }

  /** Neither of Bob's two channels can take it alone. */
  private void aTipAndItsRefundGoInParts() {
    JsonNode paid =
        succeeded(
            alice.call(
                "pay_send",
                "address",
                address(),
                "amount",
                "70000",
                "note",
                NOTE,
                "refundable",
                true));
    assertThat(paid.get("parts").size()).isGreaterThan(1);
    assertThat(awaitReceived(paid).get("note").asText()).isEqualTo(NOTE);

    assertThat(succeeded(refund(paid)).get("parts").size()).isGreaterThan(1);
    assertThat(awaitRefundOf(paid).get("amount").asText()).isEqualTo("70000");
  }

  private void theCommandsDoTheSame() {
    String address = bob.command("address", "TST", "--memo", "coffee").strip();
    assertThat(alice.command("pay", address, "--yes")).contains("--amount");
    assertThat(
            alice.command(
                "pay",
                address,
                "0.0000000000000004",
                "TST",
                "--note",
                NOTE,
                "--refundable",
                "--id",
                "coffee",
                "--yes"))
        .contains("succeeded", NOTE);
    String hash = alice.call("pay_get", "paymentId", "coffee").get("lockHash").asText();
    assertThat(bob.command("refund", hash, "0.0000000000000001", "TST", "--id", "back", "--yes"))
        .contains("Refund of", hash);
    succeeded(ended(bob.call("pay_get", "paymentId", "back")));
    assertRefused(
        Reason.INVOICE_ALREADY_PAID,
        "too late",
        () -> bob.call("pay_cancelRefund", "paymentId", "back"));

    String open = bob.command("invoice", "TST").strip();
    assertThat(alice.command("pay", open, "--amount", "0.0000000000000002 TST", "--yes"))
        .contains("succeeded");
  }

  private void aRefundWaitsForItsPayerThroughARestart() {
    JsonNode paid = payRefundably(bob.invoice(900));
    awaitReceived(paid);
    stopAlice();

    bob.call(
        "invoice_refund", "lockHash", paid.get("lockHash"), "paymentId", "slip", "waitSeconds", 0);
    String other = bob.token("other", "pay", 1);
    assertRefused(
        Reason.FORBIDDEN,
        "has ordered",
        () -> bob.callAs(other, "pay_cancelRefund", "paymentId", "slip"));
    assertThat(bob.command("cancel-refund", "slip")).contains("cancelled");
    assertFailed(Reason.CANCELLED, bob.call("pay_cancelRefund", "paymentId", "slip"));

    JsonNode waiting =
        bob.call("invoice_refund", "lockHash", paid.get("lockHash"), "paymentId", "away");
    assertThat(waiting.get("status").asText()).isEqualTo("pending");
    assertThat(waiting.at("/waitingFor/reason").asText()).isEqualTo("PEER_OFFLINE");
    assertThat(bobsChannels().stream().map(bob::transfers)).hasSize(2).allMatch(List::isEmpty);
    assertRefused(Reason.REFUND_TOO_LARGE, "pending", () -> refund(paid));

    bob.restart().connect(hub);
    network.advance(Duration.ofHours(2));
    assertThat(bob.call("pay_get", "paymentId", "away").has("waitingFor")).isTrue();
    alice.start().connect(hub);
    succeeded(ended(waiting));
    assertThat(awaitRefundOf(paid).get("amount").asText()).isEqualTo("900");
  }

  private void aRestoredShopRefundsNothingFromBefore() {
    JsonNode address = address();
    JsonNode paid = payRefundably(bob.invoice(800));
    awaitReceived(paid);
    stopAlice();
    bob.call(
        "invoice_refund",
        "lockHash",
        paid.get("lockHash"),
        "amount",
        "300",
        "paymentId",
        "old",
        "waitSeconds",
        0);
    Path backups = network.newDirectory();
    bob.call("backup_create", "directory", backups);
    bob.stop();
    bob.restore(backups, true);
    bob.start().connect(hub);
    alice.start().connect(hub);

    Network.eventually()
        .untilAsserted(
            () -> assertFailed(Reason.HISTORY_LOST, bob.call("pay_get", "paymentId", "old")));
    assertRefused(Reason.HISTORY_LOST, "may have been refunded", () -> refund(paid));

    bobsChannels()
        .forEach(channel -> bob.call("chan_resume", "channelAddress", channel, "keep", true));
    network.advance(Duration.ofSeconds(2));
    succeeded(alice.call("pay_send", "address", address, "amount", "100"));
  }

  private JsonNode address() {
    return bob.call("address_create", "assetId", network.token, "memo", "tips").get("address");
  }

  private JsonNode payRefundably(String invoice) {
    return succeeded(alice.call("pay_send", "invoice", invoice, "refundable", true));
  }

  private JsonNode refund(JsonNode payment) {
    return ended(bob.call("invoice_refund", "lockHash", payment.get("lockHash")));
  }

  /** On a busy machine even a payer that is online may answer too late for the first try. */
  private JsonNode ended(JsonNode refund) {
    return Network.eventually()
        .until(
            () -> bob.call("pay_get", "paymentId", refund.get("paymentId")),
            now -> !now.get("status").asText().equals("pending"));
  }

  private List<String> bobsChannels() {
    return bob.call("chan_getChannelStates").findValuesAsText("channelAddress");
  }

  private void stopAlice() {
    alice.stop();
    Network.eventually().until(() -> !hub.isConnectedTo(alice));
  }

  private JsonNode awaitReceived(JsonNode payment) {
    return awaitListed(bob, "invoice", "lockHash", payment);
  }

  private JsonNode awaitRefundOf(JsonNode payment) {
    return awaitListed(alice, "refund", "refundOf", payment);
  }

  private static JsonNode awaitListed(TestNode node, String kind, String field, JsonNode payment) {
    return Network.eventually()
        .until(
            () ->
                node.call("pay_list", "direction", "received", "kind", kind, "status", "succeeded")
                    .valueStream()
                    .filter(one -> one.get(field).equals(payment.get("lockHash")))
                    .findFirst(),
            Optional::isPresent)
        .orElseThrow();
  }

  private static List<String> texts(JsonNode object, String... fields) {
    return Stream.of(fields).map(field -> object.path(field).asText()).toList();
  }
}
