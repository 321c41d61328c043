package io.sluice.it.release;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.persistence.TestPostgres;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.Secret;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Instant;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;

/**
 * Released peers at today's hub. A released payee gives its secret at once, and then waits for a
 * hub that may not pay until the payer has.
 */
@EnabledIfSystemProperty(named = "sluice.soak", matches = "true")
class MixedReleasesIT {
  private static final int AT_ONCE = 20;

  @TempDir Path directory;

  @Test
  void releasedAndNewPeersPayEachOtherThroughTodaysHub() throws Exception {
    Build released = Build.of(Release.newest());
    try (ProcessNetwork network = new ProcessNetwork(directory, Instant.now())) {
      NodeApi hub = network.hub(Build.TODAY, TestPostgres.freePort(), null).start(Build.TODAY);
      NodeApi oldPayee = network.peer(released, "old-payee", null).start(released);
      NodeApi oldPayer = network.peer(released, "old-payer", null).start(released);
      NodeApi newPeer = network.peer(Build.TODAY, "new-peer", null).start(Build.TODAY);
      assertThat(oldPayee.version())
          .isEqualTo(Release.newest().version())
          .isNotEqualTo(hub.version());
      Accounts accounts = new Accounts(network, hub, List.of(oldPayee, oldPayer, newPeer));

      for (Goods goods : Goods.values()) {
        for (int count : List.of(1, AT_ONCE)) {
          pay(network, accounts, oldPayer, oldPayee, goods, count);
          pay(network, accounts, newPeer, oldPayee, goods, count);
          pay(network, accounts, oldPayer, newPeer, goods, count);
        }
      }
      buy(released, oldPayee, Build.TODAY, newPeer);
      accounts.paid(newPeer, oldPayee, network.token, Shop.PRICE, Shop.PRICE / 1_000);
      buy(Build.TODAY, newPeer, released, oldPayer);
      accounts.paid(oldPayer, newPeer, network.token, Shop.PRICE, Shop.PRICE / 1_000);

      stream(network, accounts, oldPayer, newPeer);
      JsonNode ofOldPayee = oldPayee.invoice(network.token, 6_000).get("invoice");
      assertThat(
              newPeer
                  .call("pay_send", "invoice", ofOldPayee, "refundable", true)
                  .path("status")
                  .asText())
          .isEqualTo("succeeded");
      accounts.paid(newPeer, oldPayee, network.token, 6_000, 6);
      assertMessageArrives(oldPayer, hub, newPeer);
      assertThatThrownBy(() -> lock(network, newPeer, oldPayee, Map.of("order", 7)))
          .hasMessageContaining("older than release 0.2.0");
      transfer(network, accounts, newPeer, oldPayee, Map.of());
      transfer(network, accounts, oldPayer, newPeer, Map.of("order", 7));
      accounts.closeAndCheck(hub);
    }
  }

  @Test
  void aReleasedHubForwardsTheLargestSeals() throws Exception {
    Build released = Build.of(Release.newest());
    try (ProcessNetwork network = new ProcessNetwork(directory, Instant.now())) {
      NodeApi hub =
          network
              .hub(released, TestPostgres.freePort(), TestPostgres.shared().newDatabase())
              .start(released);
      NodeApi alice = network.peer(Build.TODAY, "alice", null).start(Build.TODAY);
      NodeApi bob = network.peer(Build.TODAY, "bob", null).start(Build.TODAY);
      Accounts accounts = new Accounts(network, hub, List.of(alice, bob));

      // With its names and marks, this is 2,048 bytes.
      transfer(network, accounts, alice, bob, Map.of("routingId", "1", "a", "é".repeat(1_012)));
      tipAndRefund(network, accounts, alice, bob);
      assertMessageArrives(alice, hub, bob);
      stream(network, accounts, alice, bob);
      accounts.closeAndCheck(hub);
    }
  }

  private static void tipAndRefund(
      ProcessNetwork network, Accounts accounts, NodeApi payer, NodeApi payee) {
    JsonNode address = payee.call("address_create", "assetId", network.token).get("address");
    JsonNode tip =
        payer.call(
            "pay_send",
            "address",
            address,
            "amount",
            "6000",
            "note",
            "é".repeat(250),
            "refundable",
            true);
    assertThat(
            payee.call("invoice_refund", "lockHash", tip.get("lockHash")).path("status").asText())
        .isEqualTo("succeeded");
    accounts.paid(payer, payee, network.token, 6_000, 6);
    accounts.paid(payee, payer, network.token, 6_000, 6);
  }

  private static void assertMessageArrives(NodeApi sender, NodeApi hub, NodeApi recipient) {
    String payload = Base64.getEncoder().encodeToString(new byte[4_096]);
    String contact = recipient.address() + "@" + hub.address();
    sender.call("message_send", "recipient", contact, "type", "note", "payload", payload);
    JsonNode arrived = recipient.call("message_list", "type", "note", "waitSeconds", 60);
    assertThat(arrived.at("/messages/0/payload").asText()).isEqualTo(payload);
  }

  /** A byte costs one unit. */
  private static void stream(
      ProcessNetwork network, Accounts accounts, NodeApi consumer, NodeApi provider) {
    ObjectNode terms =
        NodeApi.params("assetId", network.token, "pricePerHour", "0", "maxUnpaid", "10000");
    JsonNode offer = provider.client().call("stream_offer", terms.put("pricePerGiB", "1073741824"));
    JsonNode id =
        consumer.call("stream_open", "offer", offer.get("offer"), "budget", "9000").get("streamId");
    for (NodeApi side : List.of(consumer, provider)) {
      side.call("stream_report", "streamId", id, "bytes", 6_000);
    }
    assertThat(consumer.call("stream_close", "streamId", id).get("paid").asLong()).isEqualTo(6_000);
    accounts.paid(consumer, provider, network.token, 6_000, 6);
  }

  private static void transfer(
      ProcessNetwork network, Accounts accounts, NodeApi payer, NodeApi payee, Map<?, ?> meta) {
    Secret secret = lock(network, payer, payee, meta);
    JsonNode arrived =
        NodeApi.eventually()
            .until(
                () -> payee.call("chan_getActiveTransfers", "channelAddress", channelOf(payee)),
                open -> open.findValuesAsText("lockHash").equals(List.of("" + secret.hash())))
            .get(0);
    meta.forEach(
        (name, value) -> assertThat(arrived.at("/meta/" + name).asText()).isEqualTo("" + value));
    NetworkRecorder.resolve(payee, arrived, secret.value().toString());
    accounts.paid(payer, payee, network.token, 6_000, 6);
  }

  private static Secret lock(ProcessNetwork network, NodeApi payer, NodeApi payee, Map<?, ?> meta) {
    Secret secret = new Secret(Bytes32.random(new SecureRandom()));
    ObjectNode params =
        NodeApi.params("meta", meta, "details", Map.of("lockHash", "" + secret.hash()))
            .put("channelAddress", channelOf(payer))
            .put("type", "HashlockTransfer")
            .put("assetId", network.token)
            .put("amount", "6000")
            .put("recipient", payee.address());
    payer.client().call("chan_createTransfer", params);
    return secret;
  }

  private static String channelOf(NodeApi peer) {
    return peer.call("chan_getChannelStates").at("/0/channelAddress").asText();
  }

  private static void pay(
      ProcessNetwork network,
      Accounts accounts,
      NodeApi payer,
      NodeApi payee,
      Goods goods,
      int count) {
    List<JsonNode> invoices =
        Stream.generate(() -> payee.invoice(goods.asset(network), goods.amount))
            .limit(count)
            .toList();
    List<CompletableFuture<JsonNode>> payments =
        invoices.stream()
            .map(invoice -> payer.begin("pay_send", "invoice", invoice.path("invoice")))
            .toList();
    for (CompletableFuture<JsonNode> payment : payments) {
      assertThat(payment.join().path("status").asText())
          .as("%s: %s", goods, payment.join())
          .isEqualTo("succeeded");
      accounts.paid(payer, payee, goods);
    }
    invoices.forEach(
        invoice -> NodeApi.eventually().until(() -> payee.statusOf(invoice), "paid"::equals));
  }

  private static void buy(Build sellers, NodeApi seller, Build buyers, NodeApi buyer)
      throws Exception {
    try (Shop shop = new Shop(sellers, seller.home(), TestPostgres.freePort(), 0)) {
      assertThat(Build.outputOf(buyers.sluice(buyer.home(), (Object[]) shop.fetch())))
          .isEqualTo(Shop.PAGE);
    }
  }
}
