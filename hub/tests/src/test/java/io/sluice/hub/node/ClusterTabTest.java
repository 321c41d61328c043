package io.sluice.hub.node;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.hub.buyer.Buyer;
import io.sluice.hub.buyer.PurchaseLimits;
import io.sluice.hub.buyer.SpendingBudget;
import io.sluice.hub.home.Home;
import io.sluice.hub.time.Scheduler;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Denomination;
import java.net.URI;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

/** A hub of three machines sells on tabs, and so stores them in PostgreSQL. */
@EnabledIfSystemProperty(named = "sluice.soak", matches = "true")
class ClusterTabTest extends ClusterFixture {
  @Test
  void aTabOutlivesTheLeadWithNoChargeLost() throws Exception {
    TestNode seller = machines.get(2);
    PurchaseLimits limits =
        new PurchaseLimits(
            network.chain.ledger().chainId(),
            network.token,
            new Denomination("TST", 18),
            Amount.of(50),
            null,
            null,
            null);
    Buyer buyer =
        new Buyer(
            Shop.HTTP,
            alice.client(Home.apiTokenIn(alice.directory)),
            Scheduler.system(),
            alice.directory,
            limits,
            new SpendingBudget(Amount.MAX));
    try (TabShop shop = new TabShop(seller, network.token)) {
      HttpRequest request =
          HttpRequest.newBuilder(URI.create(shop.startPaywall() + "/metered")).build();
      for (int page = 0; page < 200; page++) {
        if (page == 100) {
          machines.get(0).stop();
        }
        Network.eventually()
            .ignoreExceptions()
            .until(
                () ->
                    buyer.send(request, HttpResponse.BodyHandlers.discarding()).statusCode()
                        == 200);
      }
      buyer.closeTabs();

      assertThat(shop.served).hasValue(200);
      assertThat(shop.tabsSeen).hasSize(1);
      seller.awaitBalances(aliceChannel, 1_000_000 - 200 * 7, 200 * 7);
    }
  }
}
