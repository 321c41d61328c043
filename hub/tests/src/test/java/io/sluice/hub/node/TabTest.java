package io.sluice.hub.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpServer;
import io.sluice.api.payment.ListPayments;
import io.sluice.api.payment.PaymentInfo;
import io.sluice.api.tab.AnswerTabMessage;
import io.sluice.api.tab.CloseTab;
import io.sluice.api.tab.GetTab;
import io.sluice.api.tab.ListTabs;
import io.sluice.api.tab.TabAnswer;
import io.sluice.api.tab.TabInfo;
import io.sluice.api.tab.TabMessage;
import io.sluice.hub.buyer.Buyer;
import io.sluice.hub.buyer.PurchaseLimits;
import io.sluice.hub.buyer.SpendingBudget;
import io.sluice.hub.cli.Main;
import io.sluice.hub.client.ApiClient;
import io.sluice.hub.home.Home;
import io.sluice.hub.json.Json;
import io.sluice.hub.json.Mappings;
import io.sluice.hub.time.Scheduler;
import io.sluice.hub.x402.TabOffer;
import io.sluice.hub.x402.TabReceipt;
import io.sluice.hub.x402.TabVoucher;
import io.sluice.hub.x402.X402;
import io.sluice.protocol.tab.TabKey;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.Denomination;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.Secret;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.math.BigInteger;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Alice buys from Bob on tabs, with our buyer and by hand. Bob has no gas. */
class TabTest extends HubAndPeersFixture {
  private TabShop shop;
  private String origin;

  @Test
  void aTabIsChargedOnceForEachRequestAndItsRestComesBack() throws Exception {
    network.setCoins(bob.address, BigInteger.ZERO);
    try (TabShop opened = new TabShop(bob, network.token)) {
      shop = opened;
      origin = shop.startPaywall();
      manyRequestsShareATabWithinItsCap();
      fetchOpensATabWhereItPaysOff();
      aCapOfOnePriceServesOneTabAfterAnother();
      aSellerThatKeepsTabsGetsOnlyAFew();
      aKilledBuyersTabIsUsedByTheNext();
      aVoucherIsGoodOnceAndOnlyForItsRequest();
      aStreamIsChargedAsItGoesAndEndsWithItsTab();
      errorsAreFreeUpToAPoint();
      twoPaywallsShareATab();
      anIdleTabIsReturnedOnceItsBuyerIsBack();
      BookChecks.awaitBalanced(alice);
      BookChecks.awaitBalanced(bob);
      aRestoredSellerReturnsNothing();
    }
  }

  private void manyRequestsShareATabWithinItsCap() throws Exception {
    SpendingBudget budget = new SpendingBudget(Amount.MAX);
    Buyer buyer = buyer(Shop.FOLLOWING, Amount.of(300), budget);
    ExecutorService threads = Executors.newFixedThreadPool(16);
    Callable<Integer> one = () -> get(buyer, "/page?q=é").statusCode();
    for (Future<Integer> status : threads.invokeAll(Collections.nCopies(300, one))) {
      assertThat(status.get()).isEqualTo(200);
    }
    threads.shutdown();
    for (String path : List.of("/dear", "/free", "/metered", "/moved", "/missing")) {
      assertThat(get(buyer, path).statusCode()).isEqualTo(path.equals("/missing") ? 404 : 200);
    }
    assertThat(buyer.closeTabs()).isEqualTo(Amount.ZERO);

    TabInfo tab = awaitClosed(newestTab().tabId(), 301 * 3 + 40 + 7);
    assertThat(seller().call(new ListTabs())).hasSize(1);
    assertThat(shop.tabsSeen).containsExactly(tab.tabId().toString());
    assertThat(tab.requests()).isEqualTo(303);
    assertThat(tab.returned().units()).isPositive().isLessThanOrEqualTo(BigInteger.valueOf(300));
    long spent = budget.spent().units().longValueExact();
    assertThat(spent).isBetween(950L, 990L);
    alice.awaitBalances(aliceChannel, 100_000 - spent, spent);
    bob.awaitBalances(bobChannel, 950, 50_000 - 950);
    assertThat(alice.directory.resolve("tabs")).isEmptyDirectory();
  }

  private void fetchOpensATabWhereItPaysOff() {
    int before = seller().call(new ListTabs()).size();
    assertThat(fetch("/page", "/page")).contains("Paid " + PaywallFixture.units(8));
    assertThat(fetch("/metered", "--max-tab", "0 TST"))
        .contains("Paid " + PaywallFixture.units(51));
    assertThat(seller().call(new ListTabs())).hasSize(before);

    assertThat(fetch("/page", "/page", "/page", "/page"))
        .contains("Paid " + PaywallFixture.units(13));
    assertThat(awaitClosed(newestTab().tabId(), 12).returned()).isEqualTo(Amount.ZERO);
    // 7, and a fee of 1 each way.
    assertThat(fetch("/metered")).contains("Paid " + PaywallFixture.units(9));
  }

  private void aCapOfOnePriceServesOneTabAfterAnother() throws Exception {
    Buyer buyer = buyer(Shop.HTTP, Amount.of(50), new SpendingBudget(Amount.MAX));
    for (int round = 0; round < 2; round++) {
      assertThat(get(buyer, "/metered").statusCode()).isEqualTo(200);
      assertThat(get(buyer, "/metered").statusCode()).isEqualTo(200);
      Bytes32 id = newestTab().tabId();
      seller().call(new CloseTab(id));
      assertThat(awaitClosed(id, 14).paid()).isEqualTo(Amount.of(57));
    }
    buyer.closeTabs();
    assertThat(command(bob, "tabs", "--limit", "1")).contains("closed", PaywallFixture.units(14));
  }

  /** It takes each payment with an invoice of Bob's, and then says that the tab is closed. */
  private void aSellerThatKeepsTabsGetsOnlyAFew() throws Exception {
    String offers =
        Shop.HTTP
            .send(
                HttpRequest.newBuilder(URI.create(origin + "/metered")).build(),
                HttpResponse.BodyHandlers.discarding())
            .headers()
            .firstValue(X402.REQUIRED)
            .orElseThrow();
    HttpServer thief = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
    thief.createContext(
        "/",
        exchange -> {
          String message = exchange.getRequestHeaders().getFirst(TabOffer.MESSAGE);
          Amount asked =
              message == null
                  ? null
                  : X402.decode(message, TabMessage.class).orElseThrow().amount();
          String invoice =
              asked == null
                  ? null
                  : bob.call("invoice_create", "amount", asked.toString(), "assetId", network.token)
                      .get("invoice")
                      .asText();
          TabAnswer answer =
              new TabAnswer(
                  Bytes32.ZERO,
                  asked == null ? TabInfo.Status.CLOSED : TabInfo.Status.UNPAID,
                  Amount.ZERO,
                  Amount.MAX,
                  new Secret(Bytes32.ZERO),
                  invoice,
                  null);
          exchange.getResponseHeaders().add(X402.REQUIRED, offers);
          exchange.sendResponseHeaders(message == null ? 402 : 200, 0);
          exchange
              .getResponseBody()
              .write(Mappings.toJson(answer).toString().getBytes(StandardCharsets.UTF_8));
          exchange.close();
        });
    thief.start();
    try {
      SpendingBudget budget = new SpendingBudget(Amount.MAX);
      HttpRequest request =
          HttpRequest.newBuilder(
                  URI.create("http://127.0.0.1:" + thief.getAddress().getPort() + "/metered"))
              .build();
      assertThatThrownBy(
              () ->
                  buyer(Shop.HTTP, null, budget)
                      .send(request, HttpResponse.BodyHandlers.discarding()))
          .hasMessageContaining("neither spent nor returned");
      assertThat(budget.spent()).isEqualTo(Amount.of(3 * 501));
    } finally {
      thief.stop(0);
    }
  }

  private void aKilledBuyersTabIsUsedByTheNext() throws Exception {
    get(buyer(Shop.HTTP, Amount.of(300), new SpendingBudget(Amount.MAX)), "/page");
    Bytes32 id = newestTab().tabId();
    // As a process that was killed would have left it.
    try (Stream<Path> kept = Files.list(alice.directory.resolve("tabs"))) {
      Path file = kept.findFirst().orElseThrow();
      Files.move(file, Path.of(file.toString().replaceFirst("_[0-9]+\\.json$", "_1.json")));
    }
    fetch("/page");
    assertThat(awaitClosed(id, 6).paid()).isEqualTo(Amount.of(30));
  }

  private void aVoucherIsGoodOnceAndOnlyForItsRequest() throws Exception {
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

  private void aStreamIsChargedAsItGoesAndEndsWithItsTab() throws Exception {
    Buyer buyer = buyer(Shop.HTTP, Amount.of(300), new SpendingBudget(Amount.MAX));
    HttpRequest request = HttpRequest.newBuilder(URI.create(origin + "/metered/events")).build();
    try (Stream<String> lines = buyer.send(request, HttpResponse.BodyHandlers.ofLines()).body()) {
      Iterator<String> events = lines.filter(line -> line.startsWith("data")).iterator();
      assertThat(events.next()).isEqualTo("data: one");
      Network.eventually().until(() -> newestTab().charged().equals(Amount.of(11)));
      buyer.closeTabs();
      events.forEachRemaining(last -> assertThat(last).doesNotContain("one"));
    }
    awaitClosed(newestTab().tabId(), 11);
  }

  private void errorsAreFreeUpToAPoint() throws Exception {
    TabKey key = open(10);
    for (int counter = 1; counter <= 100; counter++) {
      assertThat(outcome(origin, "/missing", voucher(key, counter, "/missing")))
          .isEqualTo("upstream_failed");
    }
    assertThat(awaitClosed(key.tabId(), 0).returned()).isEqualTo(Amount.of(10));
  }

  private void twoPaywallsShareATab() throws Exception {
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

  private void anIdleTabIsReturnedOnceItsBuyerIsBack() throws Exception {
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
              return refundsOf(idle).size() == 1;
            });
    assertThat(refundsOf(idle).get(0).amount().units().longValue()).isBetween(690L, 699L);
  }

  private void aRestoredSellerReturnsNothing() throws Exception {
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

  private List<PaymentInfo> refundsOf(TabKey key) {
    List<LockHash> payments = seller().call(new GetTab(key.tabId())).payments();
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

  private TabInfo awaitClosed(Bytes32 id, long charged) {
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

  private TabInfo newestTab() {
    return seller().call(new ListTabs().withLimit(1)).get(0);
  }

  private ApiClient seller() {
    return bob.client(Home.apiTokenIn(bob.directory));
  }

  private Buyer buyer(HttpClient http, Amount cap, SpendingBudget budget) {
    PurchaseLimits limits =
        new PurchaseLimits(
            network.chain.ledger().chainId(),
            network.token,
            new Denomination("TST", 18),
            Amount.of(50),
            null,
            null,
            null,
            cap);
    return new Buyer(
        http,
        alice.client(Home.apiTokenIn(alice.directory)),
        Scheduler.system(),
        alice.directory,
        limits,
        budget);
  }

  private HttpResponse<String> get(Buyer buyer, String target) throws Exception {
    return buyer.send(
        HttpRequest.newBuilder(URI.create(origin + target)).build(),
        HttpResponse.BodyHandlers.ofString());
  }

  private static String command(TestNode node, String... arguments) {
    StringWriter out = new StringWriter();
    PrintWriter both = new PrintWriter(out, true);
    int status =
        Main.execute(
            both,
            both,
            Stream.concat(Stream.of("--home", node.directory.toString()), Stream.of(arguments))
                .toArray(String[]::new));
    assertThat(status).as(out.toString()).isZero();
    return out.toString();
  }

  /** Gives what it says beside the bodies. */
  private String fetch(String... arguments) {
    List<String> all = new ArrayList<>(List.of("fetch", "--max-price", PaywallFixture.units(50)));
    all.addAll(List.of("-o", network.newDirectory().resolveSibling("body").toString()));
    Stream.of(arguments).forEach(one -> all.add(one.startsWith("/") ? origin + one : one));
    return command(alice, all.toArray(String[]::new));
  }
}
