package io.sluice.it.release;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.persistence.TestPostgres;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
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

      accounts.closeAndCheck(hub);
    }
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
