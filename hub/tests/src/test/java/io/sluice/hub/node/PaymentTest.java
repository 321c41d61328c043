package io.sluice.hub.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.Secret;
import java.math.BigInteger;
import java.time.Duration;
import java.util.Map;
import java.util.function.Function;
import org.junit.jupiter.api.Test;

class PaymentTest extends HubAndPeersFixture {
  @Test
  void anInvoiceIsPaidOnceAndTheChainPaysOutEveryUnit() {
    JsonNode invoice =
        bob.call(
            "invoice_create", "assetId", network.token, "amount", "20000", "memo", "<b>tea</b>");

    JsonNode paid =
        alice.call("pay_send", "invoice", invoice.get("invoice"), "paymentId", "order-1");

    assertThat(paid.get("status").asText()).isEqualTo("succeeded");
    assertThat(paid.get("fee").asText()).isEqualTo("20");
    assertThat(new Secret(Bytes32.parse(paid.get("preImage").asText())).hash())
        .hasToString(invoice.get("lockHash").asText());
    assertThat(bob.call("invoice_get", "lockHash", invoice.get("lockHash")).get("status").asText())
        .isEqualTo("paid");
    assertThat(alice.call("pay_send", "invoice", invoice.get("invoice"), "paymentId", "order-1"))
        .isEqualTo(paid);
    assertRefused(
        Reason.INVOICE_ALREADY_PAID,
        "order-1",
        () -> alice.call("pay_send", "invoice", invoice.get("invoice")));
    assertRefused(
        Reason.PAYMENT_ID_REUSED,
        "order-1",
        () -> alice.call("pay_send", "invoice", bob.invoice(5), "paymentId", "order-1"));
    assertFailed(
        Reason.INVOICE_ALREADY_PAID, hub.call("pay_send", "invoice", invoice.get("invoice")));
    Network.eventually()
        .untilAsserted(
            () ->
                assertThat(bob.call("pay_list").findValuesAsText("memo"))
                    .containsExactly("<b>tea</b>"));

    alice.pay(hub, 7);
    bob.payDirectly(bobChannel, 1_000);
    alice.close(aliceChannel);
    hub.close(bobChannel);
    alice.awaitStatus(aliceChannel, "closed");
    bob.awaitStatus(bobChannel, "closed");

    assertThat(network.tokens(alice.address)).isEqualTo(Network.TOKENS - 20_027);
    assertThat(network.tokens(bob.address)).isEqualTo(Network.TOKENS + 19_000);
    assertThat(network.tokens(hub.address)).isEqualTo(Network.TOKENS + 1_027);
  }

  @Test
  void aRefusedPaymentNamesItsCauseAndChangesNothing() {
    String invoice = bob.invoice(10);
    String mistyped =
        invoice.substring(0, 20) + (invoice.charAt(20) == 'a' ? 'b' : 'a') + invoice.substring(21);
    String brief =
        bob.call("invoice_create", "assetId", network.token, "amount", "5", "expirySeconds", 60)
            .get("invoice")
            .asText();
    network.advance(Duration.ofMinutes(2));

    assertRefused(
        Reason.INSUFFICIENT_FUNDS, "0.0000000000001001 TST needed", () -> alice.pay(bob, 100_000));
    assertRefused(Reason.INVALID_INVOICE, "", () -> alice.call("pay_send", "invoice", mistyped));
    assertRefused(
        Reason.INVOICE_EXPIRED, "expired", () -> alice.call("pay_send", "invoice", brief));
    assertRefused(
        Reason.FEE_TOO_HIGH,
        "limit",
        () -> alice.call("pay_send", "invoice", invoice, "maxFee", "0"));
    assertRefused(
        Reason.UNKNOWN_ASSET,
        "does not carry",
        () -> bob.call("invoice_create", "assetId", newAddress(), "amount", "1"));
    assertRefused(Reason.NO_ROUTE, "no open channel", () -> alice.pay(network.peer(), 1));
    assertThat(alice.call("pay_list")).isEmpty();

    assertFailed(Reason.NO_CAPACITY, alice.call("pay_send", "invoice", bob.invoice(50_001)));
    alice.awaitBalances(aliceChannel, 100_000, 0);

    assertThat(alice.call("pay_send", "invoice", invoice).get("status").asText())
        .isEqualTo("succeeded");
    alice.awaitBalances(aliceChannel, 99_989, 11);
    bob.awaitBalances(bobChannel, 10, 49_990);
  }

  @Test
  void aBareTransferStaysOpenUntilItIsResolvedCancelledOrExpired() {
    Secret secret = newSecret();
    JsonNode resolved = alice.lock(aliceChannel, bob, bobChannel, 1_000, secret);
    JsonNode cancelled = alice.lock(aliceChannel, bob, bobChannel, 2_000, newSecret());
    JsonNode ignored = alice.lock(aliceChannel, bob, bobChannel, 4_000, newSecret());
    assertThat(alice.channel(aliceChannel).at("/locked/1").asLong()).isEqualTo(7_007);
    assertRefused(Reason.WRONG_SECRET, "hash", () -> bob.resolve(resolved, newSecret().value()));

    bob.resolve(resolved, secret.value());
    bob.resolve(cancelled, Bytes32.ZERO);
    Network.eventually().until(() -> alice.transfers(aliceChannel).size() == 1);
    network.advancePast(
        expiryOf(ignored).plus(Network.TIMING.hopGap()).plus(Network.TIMING.confirmation()));

    alice.awaitBalances(aliceChannel, 98_999, 1_001);
    bob.awaitBalances(bobChannel, 1_000, 49_000);
    assertThat(endOf(resolved).at("/transferResolver/preImage").asText())
        .isEqualTo(secret.value().toString());
    assertThat(endOf(cancelled).at("/failure/reason").asText()).isEqualTo("CANCELLED");
    assertThat(endOf(ignored).at("/failure/reason").asText()).isEqualTo("EXPIRED");
    assertThat(alice.pay(bob, 1).get("fee").asLong()).isEqualTo(1);
  }

  @Test
  void aHubWithNoGasTakesNoLocksUntilItIsRefilled() {
    network.setCoins(hub.address, BigInteger.ZERO);
    hub.awaitAlarm("gas");

    assertFailed(Reason.NO_GAS, alice.call("pay_send", "invoice", bob.invoice(10)));
    hub.awaitAlarm("in fees: it has no gas");

    network.setCoins(hub.address, Network.GAS);
    Network.eventually().until(() -> hub.alarms().isEmpty());
    alice.pay(bob, 10);
  }

  @Test
  void aTransferThatIsRepeatedWithItsIdIsLockedOnce() {
    Function<Secret, JsonNode> create =
        secret ->
            alice.call(
                "chan_createTransfer",
                "channelAddress",
                aliceChannel,
                "type",
                "HashlockTransfer",
                "assetId",
                network.token,
                "amount",
                "9",
                "details",
                Map.of("lockHash", secret.hash().toString()),
                "paymentId",
                "once");
    Secret secret = newSecret();

    JsonNode first = create.apply(secret);

    assertThat(create.apply(secret)).isEqualTo(first);
    assertRefused(Reason.PAYMENT_ID_REUSED, "once", () -> create.apply(newSecret()));
    assertThat(alice.transfers(aliceChannel)).hasSize(1);
  }

  private JsonNode endOf(JsonNode transfer) {
    return alice.call("chan_getTransferStateByRoutingId", "routingId", transfer.get("routingId"));
  }

  @Test
  void metricsCountTheForwardsAndNeedTheToken() throws Exception {
    alice.pay(bob, 1_000);
    hub.awaitBalances(aliceChannel, 98_999, 1_001);

    await()
        .untilAsserted(
            () ->
                assertThat(hub.metrics(true).body())
                    .contains(
                        "sluice_forwards_total 1.0",
                        "sluice_operations_total 4.0",
                        "jvm_memory_used_bytes"));
    assertThat(hub.metrics(false).statusCode()).isEqualTo(401);
  }
}
