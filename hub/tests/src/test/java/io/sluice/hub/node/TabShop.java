package io.sluice.hub.node;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import io.sluice.hub.home.Home;
import io.sluice.hub.home.RunningNode;
import io.sluice.hub.paywall.Paywall;
import io.sluice.hub.paywall.PriceList;
import io.sluice.hub.paywall.RoutePath;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.wire.tcp.Endpoint;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * A service, and any number of paywalls of one seller. All costs 3, but /dear 40, /metered up to 50
 * and /free nothing.
 */
final class TabShop implements AutoCloseable {
  final AtomicInteger served = new AtomicInteger();
  final Set<String> tabsSeen = ConcurrentHashMap.newKeySet();

  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final HttpServer service = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
  private final List<Paywall> paywalls = new ArrayList<>();
  private final TestNode seller;
  private final Address token;

  TabShop(TestNode seller, Address token) throws IOException {
    this.seller = seller;
    this.token = token;
    service.setExecutor(threads);
    service.createContext("/", this::serve);
    service.start();
  }

  /** Gives its origin. */
  String startPaywall() {
    PriceList prices =
        new PriceList(
            seller.config().chains().get(0).ledger().chainId(),
            token,
            List.of(
                route("/", 3, false),
                route("/dear", 40, false),
                route("/metered", 50, true),
                route("/free", 0, false)));
    Paywall paywall =
        Paywall.start(
            new Paywall.Setup(
                Endpoint.ANY_LOOPBACK_PORT,
                URI.create("http://127.0.0.1:" + service.getAddress().getPort()),
                prices,
                Set.of(),
                seller.address,
                Paywall.DEFAULT_LIMITS),
            () -> RunningNode.in(seller.directory).map(RunningNode::apiUrl),
            Home.apiTokenIn(seller.directory));
    paywalls.add(paywall);
    return "http://" + paywall.listening();
  }

  void stopPaywalls() {
    paywalls.parallelStream().forEach(Paywall::close);
    paywalls.clear();
  }

  @Override
  public void close() {
    stopPaywalls();
    service.stop(0);
    threads.shutdownNow();
  }

  private void serve(HttpExchange exchange) throws IOException {
    String path = exchange.getRequestURI().getPath();
    served.incrementAndGet();
    Optional.ofNullable(exchange.getRequestHeaders().getFirst("Sluice-Tab"))
        .ifPresent(tabsSeen::add);
    if (path.equals("/metered/events")) {
      exchange.getResponseHeaders().add("Content-Type", "text/event-stream");
      exchange.sendResponseHeaders(200, 0);
      exchange
          .getResponseBody()
          .write(": Sluice-Charge: 11\n\ndata: one\n\n".getBytes(StandardCharsets.UTF_8));
      exchange.getResponseBody().flush();
      return;
    }
    if (path.equals("/metered")) {
      exchange.getResponseHeaders().add("Sluice-Charge", "7");
    }
    exchange.getResponseHeaders().add("Location", "/page");
    exchange.sendResponseHeaders(
        path.equals("/missing") ? 404 : path.equals("/moved") ? 302 : 200, -1);
    exchange.close();
  }

  private static PriceList.Route route(String path, long price, boolean metered) {
    return new PriceList.Route(
        RoutePath.parse(path), Amount.of(price), "", metered, Set.of(), Set.of());
  }
}
