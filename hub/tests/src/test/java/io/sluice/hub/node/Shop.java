package io.sluice.hub.node;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import io.sluice.hub.forward.Upstream;
import io.sluice.hub.home.Home;
import io.sluice.hub.home.RunningNode;
import io.sluice.hub.paywall.Paywall;
import io.sluice.hub.paywall.PriceList;
import io.sluice.hub.paywall.RoutePath;
import io.sluice.hub.x402.X402;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.wire.tcp.Endpoint;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.Stream;

/** An HTTP service behind a real paywall. All costs 100, but /dear 2,000 and /free nothing. */
final class Shop implements AutoCloseable {
  static final HttpClient HTTP =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
  static final HttpClient FOLLOWING =
      HttpClient.newBuilder()
          .version(HttpClient.Version.HTTP_1_1)
          .followRedirects(HttpClient.Redirect.NORMAL)
          .build();

  /** Each request that has reached the service. */
  final List<String> served = new CopyOnWriteArrayList<>();

  final CountDownLatch firstPartRead = new CountDownLatch(1);
  final CountDownLatch uploadBegun = new CountDownLatch(1);
  final Map<String, Redirect> redirects = new ConcurrentHashMap<>();
  volatile Fault fault = Fault.NONE;
  volatile int status = 200;

  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final HttpServer service = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
  private final TestNode seller;
  private final Address token;
  private Paywall paywall;

  enum Fault {
    NONE,
    NO_ANSWER,
    HALF_AN_ANSWER
  }

  record Redirect(int status, String location) {}

  Shop(TestNode seller, Address token) throws IOException {
    this.seller = seller;
    this.token = token;
    service.setExecutor(threads);
    service.createContext("/", this::serve);
    service.start();
    paywall = start();
  }

  URI url(String target) {
    return URI.create("http://" + paywall.listening() + target);
  }

  HttpRequest get(String target) {
    return HttpRequest.newBuilder(url(target)).build();
  }

  /** The service's own origin. */
  String service() {
    return "http://127.0.0.1:" + service.getAddress().getPort();
  }

  void redirect(String path, int status, String location) {
    redirects.put("/app" + path, new Redirect(status, location));
  }

  void stopService() {
    service.stop(0);
  }

  void restartPaywall() {
    paywall.close();
    paywall = start();
  }

  @Override
  public void close() {
    paywall.close();
    service.stop(0);
    threads.shutdownNow();
  }

  private Paywall start() {
    PriceList prices =
        new PriceList(
            seller.config().chains().get(0).ledger().chainId(),
            token,
            List.of(route("/", 100), route("/dear", 2_000), route("/free", 0)));
    return Paywall.start(
        new Paywall.Setup(
            Endpoint.ANY_LOOPBACK_PORT,
            Upstream.parseUrl(service() + "/app/"),
            prices,
            Set.of(),
            seller.address,
            Paywall.DEFAULT_LIMITS),
        () -> RunningNode.in(seller.directory).map(RunningNode::apiUrl),
        Home.apiTokenIn(seller.directory));
  }

  private void serve(HttpExchange exchange) throws IOException {
    String target = exchange.getRequestURI().toString();
    boolean leaked =
        Stream.of(X402.SIGNATURE, "X-Original-URL", "SCRIPT_NAME")
            .anyMatch(exchange.getRequestHeaders()::containsKey);
    served.add(
        exchange.getRequestMethod()
            + " "
            + target
            + (leaked ? " with a header that is not for it" : ""));
    InputStream upload = exchange.getRequestBody();
    long received = 0;
    if (upload.read() >= 0) {
      uploadBegun.countDown();
      received = 1 + upload.transferTo(OutputStream.nullOutputStream());
    }
    Fault now = fault;
    if (now == Fault.NO_ANSWER) {
      throw new IOException("this drops the connection");
    }
    exchange.getResponseHeaders().add("Cache-Control", "public, max-age=600");
    String next = "http://" + exchange.getRequestHeaders().getFirst("Host") + "/app/next";
    Redirect answer = redirects.getOrDefault(target, new Redirect(status, next));
    exchange.getResponseHeaders().add("Location", answer.location());
    exchange.sendResponseHeaders(answer.status(), 0);
    OutputStream body = exchange.getResponseBody();
    body.write((received + " bytes for ").getBytes(StandardCharsets.UTF_8));
    body.flush();
    if (now == Fault.HALF_AN_ANSWER) {
      throw new IOException("this drops the connection");
    }
    if (target.endsWith("/parts")) {
      Network.eventually().until(() -> firstPartRead.getCount() == 0);
    }
    while (target.endsWith("/endless")) {
      body.write(new byte[1 << 16]);
    }
    body.write(target.getBytes(StandardCharsets.UTF_8));
    exchange.close();
  }

  private static PriceList.Route route(String path, long price) {
    return new PriceList.Route(RoutePath.parse(path), Amount.of(price), "");
  }
}
