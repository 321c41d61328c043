package io.sluice.hub.node;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.api.payment.ListPayments;
import io.sluice.api.payment.PaymentInfo;
import io.sluice.api.tab.GetTab;
import io.sluice.api.tab.ListTabs;
import io.sluice.api.tab.TabInfo;
import io.sluice.hub.client.ApiClient;
import io.sluice.hub.home.Home;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.LockHash;
import java.util.List;

/** What the parts of {@link TabTest} share: its nodes, Bob's shop, and what they know of a tab. */
abstract class TabChecks {
  final Network network;
  final TestNode hub;
  final TestNode alice;
  final TestNode bob;
  final TabShop shop;

  TabChecks(HubAndPeersFixture nodes, TabShop shop) {
    this.network = nodes.network;
    this.hub = nodes.hub;
    this.alice = nodes.alice;
    this.bob = nodes.bob;
    this.shop = shop;
  }

  /** Those that Alice has received. */
  List<PaymentInfo> refundsOf(Bytes32 id) {
    List<LockHash> payments = seller().call(new GetTab(id)).payments();
    return alice
        .client(Home.apiTokenIn(alice.directory))
        .call(
            new ListPayments()
                .withKind(PaymentInfo.Kind.REFUND)
                .withStatus(PaymentInfo.Status.SUCCEEDED))
        .stream()
        .filter(refund -> payments.contains(refund.refundOf()))
        .toList();
  }

  TabInfo awaitClosed(Bytes32 id, long charged) {
    TabInfo tab =
        Network.eventually()
            .until(
                () -> seller().call(new GetTab(id)),
                now ->
                    now.status() == TabInfo.Status.CLOSED
                        && now.paid().equals(now.charged().plus(now.returned())));
    assertThat(tab.charged()).isEqualTo(Amount.of(charged));
    return tab;
  }

  TabInfo newestTab() {
    return seller().call(new ListTabs().withLimit(1)).get(0);
  }

  ApiClient seller() {
    return bob.client(Home.apiTokenIn(bob.directory));
  }
}
