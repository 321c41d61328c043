package io.sluice.hub.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertAll;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.PayingClient;
import io.sluice.Peer;
import io.sluice.hub.buyer.Buyer;
import io.sluice.hub.buyer.PurchaseLimits;
import io.sluice.hub.buyer.SpendingBudget;
import io.sluice.hub.buyproxy.BuyingProxy;
import io.sluice.hub.buyproxy.ProxyTransport;
import io.sluice.hub.buyproxy.SocketOwners;
import io.sluice.hub.cli.Main;
import io.sluice.hub.cli.client.NodeClient;
import io.sluice.hub.cli.paywall.RestartableNode;
import io.sluice.hub.config.PolicyConfig;
import io.sluice.hub.home.Home;
import io.sluice.hub.home.RunningNode;
import io.sluice.hub.paywall.Paywall;
import io.sluice.hub.paywall.PriceList;
import io.sluice.hub.paywall.RoutePath;
import io.sluice.hub.time.Scheduler;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Denomination;
import io.sluice.wire.tcp.Endpoint;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.Writer;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;

/** Each client gets through the paywall what it gets directly, and the service sees the same. */
class SameThroughPaywallTest extends HubAndPeersFixture {
  private static final String KEY = "0123456789abcdef0123456789abcdef";

  /** Java's client shows neither a 1xx nor a trailer, which must not change the charge either. */
  private static final Set<String> WITH_UNSEEN_PARTS = Set.of("interim", "trailer-unasked");

  @TempDir Path scratch;
  private HttpCases cases;
  private String paywall;

  private interface Sender {
    List<Object> send(JsonNode known, String base) throws Exception;
  }

  @Test
  void thePaywallChangesNothingButThePrice() throws Exception {
    try (HttpCases running = new HttpCases();
        Paywall priced = paywallTo(running.service, 100);
        Paywall free = paywallTo(running.service, 0)) {
      cases = running;
      paywall = "http://" + priced.listening();
      assertAll(
          () -> aProgramBuysThroughTheProxy("http://" + free.listening()),
          this::onlyTheUsersProgramsSpendThroughTheProxy,
          () -> compare(this::fetch, known -> !known.has("needs")),
          this::theLibraryBuys,
          this::theProxyOutlivesItsNode);
    }
  }

  private void aProgramBuysThroughTheProxy(String free) throws Exception {
    SpendingBudget budget = new SpendingBudget(Amount.MAX);
    Buyer buyer = buyer(100, budget);
    try (BuyingProxy proxy = proxy(buyer, SocketOwners.ofThisSystem())) {
      List<JsonNode> seen =
          cases.sendAllFromNode(cases.service, free, "http://" + proxy.listening() + "/" + KEY);
      assertAll(
          cases.all.stream()
              .map(known -> known.get("name").asText())
              .map(
                  name ->
                      () -> {
                        JsonNode direct = seen.get(0).get(name);
                        assertThat(direct.at("/got/status").isInt()).as(name + direct).isTrue();
                        assertThat(direct.get("serviceSaw").isObject()).as(name).isTrue();
                        assertThat((Object) seen.get(1).get(name))
                            .as(name + ", free")
                            .isEqualTo(direct);
                        assertThat((Object) seen.get(2).get(name))
                            .as(name + ", bought")
                            .isEqualTo(direct);
                      }));
      assertThat(budget.spent()).isGreaterThan(Amount.of(3_000));
    } finally {
      buyer.closeTabs();
    }
  }

  private void onlyTheUsersProgramsSpendThroughTheProxy() throws Exception {
    // With too low a limit, a caller that is let in gets 402 and any other 403.
    SpendingBudget budget = new SpendingBudget(Amount.MAX);
    String browser = "User-Agent: Mozilla/5.0 (Macintosh) AppleWebKit/605.1.15 Safari/605.1.15";
    try (BuyingProxy proxy = proxy(buyer(99, budget), SocketOwners.ofThisSystem());
        BuyingProxy unsure = proxy(buyer(99, budget), new SocketOwners(scratch))) {
      String own = "Host: " + proxy.listening();
      String keyed = "/" + KEY + "/unpaid";
      assertThat(ask(proxy, keyed, own, browser)).contains(" 402 ", "above the limit");
      assertThat(
              ask(proxy, keyed, own, "Origin: http://" + proxy.listening(), "Sec-Fetch-Mode: cors"))
          .contains(" 402 ");
      assertThat(ask(proxy, "/unpaid", "Host: localhost"))
          .contains(SocketOwners.ofThisSystem().areKnown() ? " 402 " : " 403 ");
      assertThat(ask(unsure, keyed, own)).contains(" 402 ");
      assertThat(
              List.of(
                  ask(unsure, "/unpaid", own),
                  ask(unsure, "/" + KEY + "0/a", own),
                  ask(proxy, "/unpaid", own, browser),
                  ask(proxy, keyed, "Host: rebound.example:8403"),
                  ask(proxy, keyed, "Host: 127.0.0.1.example"),
                  ask(proxy, keyed, "Host: 0.0.0.0:8403"),
                  ask(proxy, keyed, own, "Origin: null"),
                  ask(
                      proxy,
                      keyed,
                      own,
                      "Origin: http://127.0.0.1:1",
                      "Connection: Upgrade",
                      "Upgrade: websocket"),
                  ask(proxy, keyed, own, "Sec-Fetch-Site: cross-site", "Sec-Fetch-Dest: image"),
                  ask(proxy, keyed, own, "Sec-Fetch-Site: none")))
          .allSatisfy(answer -> assertThat(answer).startsWith("HTTP/1.1 403 "));
    }
    assertThat(budget.spent()).isEqualTo(Amount.ZERO);
    StringWriter errors = new StringWriter();
    assertThat(
            run(
                errors,
                "buy",
                "--listen",
                "0.0.0.0:0",
                "--upstream",
                paywall,
                "--max-price",
                "1 TST"))
        .isEqualTo(2);
    assertThat(errors.toString()).contains("must be a loopback address");
  }

  private void theProxyOutlivesItsNode() throws Exception {
    SpendingBudget singleBudget = new SpendingBudget(Amount.MAX);
    SpendingBudget lateBudget = new SpendingBudget(Amount.MAX);
    Buyer early = buyer(100, 5_000, new SpendingBudget(Amount.MAX));
    Buyer late = buyer(100, 5_000, lateBudget);
    try (BuyingProxy single = proxy(buyer(100, 0, singleBudget), SocketOwners.ofThisSystem());
        BuyingProxy withTab = proxy(early, SocketOwners.ofThisSystem());
        BuyingProxy withNoTabYet = proxy(late, SocketOwners.ofThisSystem())) {
      assertThat(List.of(buy(single, "/before"), buy(withTab, "/before")))
          .allMatch(answer -> answer.startsWith("HTTP/1.1 200"));

      alice.stop();
      assertThat(buy(withTab, "/during")).startsWith("HTTP/1.1 200");
      assertThat(List.of(buy(single, "/during"), buy(withNoTabYet, "/during")))
          .allSatisfy(
              answer -> assertThat(answer).startsWith("HTTP/1.1 503").contains("is not running"));
      assertThat(singleBudget.spent()).isEqualTo(Amount.of(101));
      assertThat(lateBudget.spent()).isEqualTo(Amount.ZERO);

      alice.start().connect(hub);
      network.catchUp();
      assertThat(buy(single, "/during")).startsWith("HTTP/1.1 200");
      assertThat(singleBudget.spent()).isEqualTo(Amount.of(2 * 101));
      // More than a new tab holds.
      for (int i = 0; i < 10; i++) {
        assertThat(buy(withTab, "/after")).startsWith("HTTP/1.1 200");
      }
    } finally {
      early.closeTabs();
      late.closeTabs();
    }
  }

  private static String buy(BuyingProxy proxy, String path) throws IOException {
    return ask(proxy, "/" + KEY + path, "Host: localhost");
  }

  private void theLibraryBuys() throws Exception {
    TestNode newcomer = network.stopped(false, PolicyConfig.DEFAULT);
    try (Peer peer = Peer.at(newcomer.directory).password("password").start()) {
      HttpClient plain = HttpClient.newHttpClient();
      PayingClient paying =
          peer.paying(
                  plain,
                  peer.money(PaywallFixture.units(100)),
                  peer.money(PaywallFixture.units(20_000)))
              .withTopUp(peer.money(PaywallFixture.units(20_000)), hub.endpoint());
      compare(
          (known, base) -> send(base.equals(paywall) ? paying : plain, known, base),
          known -> known.path("needs").asText("steps").equals("steps"));
    }
  }

  private void compare(Sender sender, Predicate<JsonNode> canSend) {
    assertAll(
        cases.all.stream()
            .filter(canSend)
            // The JDK's client skips a trailer, but trips over it where its own assertions are on.
            .filter(
                known ->
                    !known.get("answer").has("trailers")
                        || !HttpClient.class.desiredAssertionStatus())
            .<Executable>map(
                known ->
                    () -> {
                      List<Object> direct = sender.send(known, cases.service);
                      JsonNode serviceSaw = cases.seenOf(known);
                      String name = known.get("name").asText();
                      assertThat(serviceSaw.isObject()).as(name + direct).isTrue();
                      assertThat(sender.send(known, paywall)).as(name).isEqualTo(direct);
                      assertThat((Object) cases.seenOf(known)).as(name).isEqualTo(serviceSaw);
                    }));
  }

  private List<Object> send(HttpClient client, JsonNode known, String base) throws Exception {
    List<Object> got = new ArrayList<>();
    try {
      HttpResponse<InputStream> answer =
          client.send(HttpCases.requestOf(known, base), HttpResponse.BodyHandlers.ofInputStream());
      if (isChargeChecked(known, base)) {
        JsonNode receipt = PaywallFixture.outcomeOf(answer);
        assertThat(receipt.get("success").asBoolean()).isTrue();
        assertThat(receipt.get("amount").asText()).isEqualTo("100");
      }
      Map<String, String> headers = new TreeMap<>();
      answer
          .headers()
          .map()
          .forEach((name, values) -> headers.put(name, String.join("\n", values)));
      headers
          .keySet()
          .removeIf(name -> name.matches("connection|keep-alive|transfer-encoding|payment-.*"));
      headers.computeIfPresent(
          "cache-control",
          (name, value) -> value.equals("private") ? null : value.replace("private, ", ""));
      got.addAll(List.of(answer.statusCode(), headers));
      try (InputStream body = answer.body()) {
        for (JsonNode part : known.at("/answer/steps")) {
          cases.control("step", known);
          got.add(new String(body.readNBytes(part.asText().length()), StandardCharsets.UTF_8));
        }
        got.add(Arrays.hashCode(body.readAllBytes()));
      }
      return got;
    } catch (IOException e) {
      assertThat(known.get("answer").has("breakOff")).as(known.get("name") + ": " + e).isTrue();
      return List.of("broken off");
    }
  }

  private List<Object> fetch(JsonNode known, String base) throws IOException {
    Path saved = scratch.resolve("saved");
    Files.deleteIfExists(saved);
    List<String> words =
        new ArrayList<>(
            List.of(
                "fetch",
                base + known.at("/request/target").asText(),
                "-o",
                saved.toString(),
                "--max-price",
                PaywallFixture.units(100),
                "-X",
                known.at("/request/method").asText()));
    HttpCases.headersOf(known)
        .forEach(header -> words.addAll(List.of("-H", String.join(": ", header))));
    if (known.get("request").has("body")) {
      words.addAll(
          List.of(
              "--data-file",
              Files.write(scratch.resolve("sent"), HttpCases.bodyOf(known)).toString()));
    }
    StringWriter errors = new StringWriter();
    int exit = run(errors, words.toArray(String[]::new));
    if (isChargeChecked(known, base)) {
      assertThat(errors.toString()).contains("Paid " + PaywallFixture.units(101) + ",");
    }
    return List.of(
        exit,
        Files.exists(saved) ? Arrays.hashCode(Files.readAllBytes(saved)) : "nothing",
        errors.toString().replaceAll("(?s).*?(status \\d+|failed|$).*", "$1"));
  }

  private boolean isChargeChecked(JsonNode known, String base) {
    return base.equals(paywall) && WITH_UNSEEN_PARTS.contains(known.get("name").asText());
  }

  private int run(StringWriter errors, String... words) {
    return Main.execute(
        new PrintWriter(Writer.nullWriter()),
        new PrintWriter(errors, true),
        Stream.concat(Stream.of("--home", alice.directory.toString()), Stream.of(words))
            .toArray(String[]::new));
  }

  private static String ask(BuyingProxy proxy, String target, String... headers)
      throws IOException {
    try (Socket socket = new Socket("127.0.0.1", proxy.listening().port())) {
      String request =
          "GET "
              + target
              + " HTTP/1.1\r\nConnection: close\r\n"
              + String.join("\r\n", headers)
              + "\r\n\r\n";
      socket.getOutputStream().write(request.getBytes(StandardCharsets.UTF_8));
      return new String(socket.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    }
  }

  private BuyingProxy proxy(Buyer buyer, SocketOwners owners) {
    return new BuyingProxy(
        new BuyingProxy.Setup(Endpoint.ANY_LOOPBACK_PORT, URI.create(paywall), KEY, owners), buyer);
  }

  private Buyer buyer(long maxPrice, SpendingBudget budget) {
    return buyer(maxPrice, 5_000, budget);
  }

  private Buyer buyer(long maxPrice, long maxTab, SpendingBudget budget) {
    PurchaseLimits limits =
        new PurchaseLimits(
            chainId(),
            network.token,
            new Denomination("TST", 18),
            Amount.of(maxPrice),
            null,
            null,
            null,
            Amount.of(maxTab));
    return new Buyer(
        new ProxyTransport(Shop.HTTP),
        new RestartableNode(
            alice.directory, Home.apiTokenIn(alice.directory), new NodeClient(alice.directory)),
        Scheduler.system(),
        alice.directory,
        limits,
        budget);
  }

  private Paywall paywallTo(String service, long price) {
    List<PriceList.Route> routes =
        List.of(
            new PriceList.Route(RoutePath.parse("/"), Amount.of(price), ""),
            new PriceList.Route(RoutePath.parse("/dear"), Amount.of(2_000), ""));
    return Paywall.start(
        new Paywall.Setup(
            Endpoint.ANY_LOOPBACK_PORT,
            URI.create(service),
            new PriceList(chainId(), network.token, routes),
            Set.of(),
            bob.address,
            Paywall.DEFAULT_LIMITS),
        () -> RunningNode.in(bob.directory).map(RunningNode::apiUrl),
        Home.apiTokenIn(bob.directory));
  }

  private long chainId() {
    return bob.config().chains().get(0).ledger().chainId();
  }
}
