package io.sluice.hub.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sluice.api.tab.AnswerTabMessage;
import io.sluice.api.tab.CloseTab;
import io.sluice.api.tab.GetTab;
import io.sluice.api.tab.TabAnswer;
import io.sluice.api.tab.TabInfo;
import io.sluice.api.tab.TabMessage;
import io.sluice.hub.json.Json;
import io.sluice.hub.json.Mappings;
import io.sluice.hub.x402.TabOffer;
import io.sluice.hub.x402.TabReceipt;
import io.sluice.hub.x402.TabVoucher;
import io.sluice.hub.x402.X402;
import io.sluice.protocol.tab.TabKey;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.Secret;
import java.net.URI;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Alice writes her messages and vouchers by hand, to try Bob's paywalls and node. */
final class TabSellerChecks extends TabChecks {
  private String origin;

  TabSellerChecks(HubAndPeersFixture nodes, TabShop shop, String origin) {
    super(nodes, shop);
    this.origin = origin;
  }

  void aVoucherIsGoodOnceAndOnlyForItsRequest() throws Exception {
    TabAnswer unpaid = message(new TabMessage(TabMessage.OPEN, null, Amount.of(10), null, null));
    TabKey key = new TabKey(unpaid.tabId(), unpaid.key().value());
    assertThat(outcome(origin, "/page", voucher(key, 1, "/page"))).isEqualTo("tab_low");
    // A memo makes no invoice a tab's.
    String forged =
        bob.call(
                "invoice_create",
                "amount",
                "500",
                "assetId",
                network.token,
                "memo",
                "Tab " + key.tabId())
            .get("invoice")
            .asText();
    TestNode.succeeded(alice.call("pay_send", "invoice", forged));
    Secret hubsKnow = pay(key, unpaid);

    TabVoucher fifth = voucher(key, 5, "/page");
    assertThat(outcome(origin, "/other", fifth)).isEqualTo("invalid_proof");
    assertThat(outcome(origin, "/page", TabVoucher.of(key, 5, Amount.of(50), "POST", "/page")))
        .isEqualTo("invalid_proof");
    assertThat(
            outcome(
                origin, "/page", voucher(new TabKey(key.tabId(), hubsKnow.value()), 5, "/page")))
        .isEqualTo("invalid_proof");
    assertThat(outcome(origin, "/page", TabVoucher.of(key, 5, Amount.of(2), "GET", "/page")))
        .isEqualTo("limit_too_low");
    assertThat(outcome(origin, "/dear", voucher(key, 5, "/dear"))).isEqualTo("tab_low");
    assertThat(outcome(origin, "/page", voucher(new TabKey(key.value(), key.value()), 5, "/page")))
        .isEqualTo("tab_closed");
    assertThat(outcome(origin, "/page", new TabVoucher(key.tabId(), 0, fifth.limit(), fifth.mac())))
        .isEqualTo("invalid_payload");
    assertThat(outcome(origin, "/page", fifth)).isEqualTo("3");
    assertThat(outcome(origin, "/page", fifth)).isEqualTo("counter_used");
    assertThat(outcome(origin, "/page", voucher(key, 2, "/page"))).isEqualTo("3");
    assertThatThrownBy(
            () ->
                message(
                    new TabMessage(
                        TabMessage.CLOSE, key.tabId(), null, null, key.macOfMessage("status"))))
        .hasMessageContaining("MAC");

    // The paywall reports to the node when that is back, and tells it of its counters when it
    // stops.
    bob.restart().connect(hub);
    shop.stopPaywalls();
    origin = shop.startPaywall();
    assertThat(outcome(origin, "/page", fifth)).isEqualTo("counter_used");
    message(key, TabMessage.CLOSE, null);
    assertThat(awaitClosed(key.tabId(), 6).returned()).isEqualTo(Amount.of(4));
    assertThat(outcome(origin, "/page", voucher(key, 6, "/page"))).isEqualTo("tab_closed");
  }

  void errorsAreFreeUpToAPoint() throws Exception {
    TabKey key = open(10);
    for (int counter = 1; counter <= 100; counter++) {
      assertThat(outcome(origin, "/missing", voucher(key, counter, "/missing")))
          .isEqualTo("upstream_failed");
    }
    assertThat(awaitClosed(key.tabId(), 0).returned()).isEqualTo(Amount.of(10));
  }

  void twoPaywallsShareATab() throws Exception {
    String second = shop.startPaywall();
    TabKey key = open(31);
    assertThat(outcome(origin, "/page", voucher(key, 1, "/page"))).isEqualTo("3");
    assertThat(outcome(second, "/page", voucher(key, 1, "/page"))).isEqualTo("counter_used");
    for (int counter = 2; counter <= 10; counter++) {
      TabVoucher voucher = voucher(key, counter, "/page");
      CompletableFuture<String> there =
          CompletableFuture.supplyAsync(() -> outcome(second, "/page", voucher));
      assertThat(List.of(outcome(origin, "/page", voucher), there.join()))
          .containsExactlyInAnyOrder("3", "counter_used");
    }
    assertThat(outcome(second, "/page", voucher(key, 11, "/page"))).isEqualTo("tab_low");
    message(key, TabMessage.CLOSE, null);
    awaitClosed(key.tabId(), 30);
  }

  void anIdleTabIsReturnedOnceItsBuyerIsBack() throws Exception {
    TabKey key = open(200);
    TabAnswer late = message(key, TabMessage.TOP_UP, Amount.of(100));
    seller().call(new CloseTab(key.tabId()));
    pay(key, late);
    Network.eventually()
        .until(() -> seller().call(new GetTab(key.tabId())).returned().equals(Amount.of(300)));

    TabKey idle = open(700);
    alice.stop();
    network.advance(AnswerTabMessage.DEFAULT_IDLE_TIME.plusSeconds(1));
    awaitClosed(idle.tabId(), 0);
    bob.restart().connect(hub);
    alice.start().connect(hub);
    Network.eventually()
        .until(
            () -> {
              network.advanceClock(Duration.ofSeconds(1));
              return refundsOf(idle.tabId()).size() == 1;
            });
    assertThat(refundsOf(idle.tabId()).get(0).amount().units().longValue()).isBetween(690L, 699L);
  }

  void aRestoredSellerReturnsNothing() throws Exception {
    TabKey key = open(100);
    Path backup = Path.of(bob.call("backup_create").get("file").asText());
    assertThat(outcome(origin, "/page", voucher(key, 1, "/page"))).isEqualTo("3");
    shop.stopPaywalls();
    bob.stop();
    bob.restore(backup, true);
    bob.start().connect(hub);
    origin = shop.startPaywall();

    assertThat(outcome(origin, "/page", voucher(key, 1, "/page"))).isEqualTo("tab_closed");
    TabInfo tab = seller().call(new CloseTab(key.tabId()));
    assertThat(tab.status()).isEqualTo(TabInfo.Status.UNKNOWN);
    assertThat(tab.returned()).isEqualTo(Amount.ZERO);
  }

  private TabKey open(long amount) throws Exception {
    TabAnswer answer =
        message(new TabMessage(TabMessage.OPEN, null, Amount.of(amount), null, null));
    TabKey key = new TabKey(answer.tabId(), answer.key().value());
    pay(key, answer);
    return key;
  }

  private Secret pay(TabKey key, TabAnswer answer) {
    Secret secret =
        new Secret(
            Bytes32.parse(
                TestNode.succeeded(
                        alice.call("pay_send", "invoice", answer.invoice(), "refundable", true))
                    .get("preImage")
                    .asText()));
    TabMessage status =
        new TabMessage(
            TabMessage.STATUS,
            key.tabId(),
            null,
            secret.hash(),
            key.macOfMessage(TabMessage.STATUS));
    Network.eventually().until(() -> message(status).credited());
    return secret;
  }

  private TabAnswer message(TabKey key, String action, Amount amount) throws Exception {
    return message(new TabMessage(action, key.tabId(), amount, null, key.macOfMessage(action)));
  }

  private TabAnswer message(TabMessage message) throws Exception {
    HttpResponse<String> answer =
        Shop.HTTP.send(
            HttpRequest.newBuilder(URI.create(origin + "/free"))
                .header(TabOffer.MESSAGE, X402.header(message))
                .build(),
            HttpResponse.BodyHandlers.ofString());
    assertThat(answer.statusCode()).as(answer.body()).isEqualTo(200);
    return Mappings.fromJson(Json.reread(answer.body()), TabAnswer.class);
  }

  private static TabVoucher voucher(TabKey key, long counter, String target) {
    return TabVoucher.of(key, counter, Amount.of(50), "GET", target);
  }

  /** What the request has cost, or why nothing. */
  private static String outcome(String paywall, String target, TabVoucher voucher) {
    HttpRequest request =
        HttpRequest.newBuilder(URI.create(paywall + target))
            .header(X402.SIGNATURE, voucher.header("{\"scheme\":\"sluice-tab\"}"))
            .build();
    TabReceipt receipt =
        TabReceipt.in(
                Shop.HTTP
                    .sendAsync(request, HttpResponse.BodyHandlers.discarding())
                    .join()
                    .headers())
            .orElseThrow();
    return receipt.success() ? receipt.amount().toString() : receipt.errorReason();
  }
}
