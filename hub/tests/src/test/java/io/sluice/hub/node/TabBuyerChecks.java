package io.sluice.hub.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpServer;
import io.sluice.api.tab.CloseTab;
import io.sluice.api.tab.ListTabs;
import io.sluice.api.tab.TabAnswer;
import io.sluice.api.tab.TabInfo;
import io.sluice.api.tab.TabMessage;
import io.sluice.hub.buyer.Buyer;
import io.sluice.hub.buyer.PurchaseLimits;
import io.sluice.hub.buyer.SpendingBudget;
import io.sluice.hub.cli.Main;
import io.sluice.hub.home.Home;
import io.sluice.hub.json.Mappings;
import io.sluice.hub.time.Scheduler;
import io.sluice.hub.x402.TabOffer;
import io.sluice.hub.x402.X402;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.Denomination;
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
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.Stream;

/** Alice buys on tabs with our buyer and with {@code fetch}. */
final class TabBuyerChecks extends TabChecks {
  private final String aliceChannel;
  private final String bobChannel;
  private final String origin;

  TabBuyerChecks(HubAndPeersFixture nodes, TabShop shop, String origin) {
    super(nodes, shop);
    this.aliceChannel = nodes.aliceChannel;
    this.bobChannel = nodes.bobChannel;
    this.origin = origin;
  }

  void manyRequestsShareATabWithinItsCap() throws Exception {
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
    Network.eventually().until(() -> buyer.closeTabs().isZero());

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

  void fetchOpensATabWhereItPaysOff() {
    int before = seller().call(new ListTabs()).size();
    assertThat(fetch("/page", "/page")).contains("Paid " + PaywallFixture.units(8));
    assertThat(fetch("/metered", "--max-tab", "0 TST"))
        .contains("Paid " + PaywallFixture.units(51));
    assertThat(seller().call(new ListTabs())).hasSize(before);

    assertThat(fetch("/page", "/page", "/page", "/page"))
        .contains("Paid " + PaywallFixture.units(13));
    assertThat(awaitClosed(newestTab().tabId(), 12).returned()).isEqualTo(Amount.ZERO);
    // It costs 7, and a fee of 1 each way. The command waits only a moment for the rest.
    assertThat(fetch("/metered"))
        .containsAnyOf(
            "Paid " + PaywallFixture.units(9),
            "Paid %s, with fees. The seller is to return %s of that."
                .formatted(PaywallFixture.units(51), PaywallFixture.units(42)));
    assertThat(awaitRefund(newestTab().tabId())).isEqualTo(Amount.of(42));
  }

  void aCapOfOnePriceServesOneTabAfterAnother() throws Exception {
    Buyer buyer = buyer(Shop.HTTP, Amount.of(50), new SpendingBudget(Amount.MAX));
    for (int round = 0; round < 2; round++) {
      assertThat(get(buyer, "/metered").statusCode()).isEqualTo(200);
      assertThat(get(buyer, "/metered").statusCode()).isEqualTo(200);
      Bytes32 id = newestTab().tabId();
      seller().call(new CloseTab(id));
      assertThat(awaitClosed(id, 14).paid()).isEqualTo(Amount.of(57));
      // Until it is back, the rest takes up the cap.
      assertThat(awaitRefund(id)).isEqualTo(Amount.of(42));
    }
    buyer.closeTabs();
    assertThat(command(bob, "tabs", "--limit", "1")).contains("closed", PaywallFixture.units(14));
  }

  /** It takes each payment with an invoice of Bob's, and then says that the tab is closed. */
  void aSellerThatKeepsTabsGetsOnlyAFew() throws Exception {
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

  void aKilledBuyersTabIsUsedByTheNext() throws Exception {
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

  void aStreamIsChargedAsItGoesAndEndsWithItsTab() throws Exception {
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

  private Amount awaitRefund(Bytes32 id) {
    return Network.eventually().until(() -> refundsOf(id), all -> all.size() == 1).get(0).amount();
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
