package io.sluice.hub.paywall;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.concurrent.CompletableFuture.completedFuture;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.hub.forward.ErrorBody;
import io.sluice.hub.forward.Upstream;
import io.sluice.hub.http.HttpLimits;
import io.sluice.hub.http.HttpListener;
import io.sluice.hub.json.Json;
import io.sluice.hub.time.Cancellable;
import io.sluice.hub.time.Scheduler;
import io.sluice.hub.time.TimeSource;
import io.sluice.hub.x402.X402;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Denomination;
import io.sluice.wire.limit.Subnet;
import io.sluice.wire.tcp.Endpoint;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.eclipse.jetty.http.HttpFields;

/**
 * A paywall between two sockets that a test writes byte by byte. Its scheme notes what it is told,
 * and can stop paying at any moment. Loopback is a trusted proxy.
 */
final class RecordingPaywall implements PaymentScheme, Reservation {
  static final String PAID = X402.SIGNATURE + ": e30=";

  private static final int TIME_LIMIT_MILLIS = 20_000;

  /** Those of the wait for status 100 and of a WebSocket's close. Only a test runs them. */
  final BlockingQueue<Runnable> timers = new LinkedBlockingQueue<>();

  volatile Optional<String> walletUrl = Optional.empty();
  volatile long funds = Long.MAX_VALUE;
  volatile Runnable stopPaying = () -> {};

  private final BlockingQueue<String> ends = new LinkedBlockingQueue<>();
  private final ServerSocket service = new ServerSocket(0, 1_024, InetAddress.getLoopbackAddress());
  private final List<Socket> sockets = new CopyOnWriteArrayList<>();
  private final BlockingQueue<Wire> asked = new LinkedBlockingQueue<>();
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final HttpListener listener;

  /** One end of a connection. Its text has a character for each byte. */
  record Wire(Socket socket, InputStream in) {
    Wire write(String text) throws IOException {
      socket.getOutputStream().write(text.getBytes(ISO_8859_1));
      return this;
    }

    String readTo(String end) throws IOException {
      StringBuilder text = new StringBuilder();
      while (!text.toString().endsWith(end)) {
        int next = in.read();
        if (next < 0) {
          throw new IOException("it ended after: " + text);
        }
        text.append((char) next);
      }
      return text.toString();
    }

    String head() throws IOException {
      return readTo("\r\n\r\n");
    }

    String rest() throws IOException {
      return new String(in.readAllBytes(), ISO_8859_1);
    }
  }

  private final class HeldTimers implements TimeSource {
    @Override
    public Clock clock() {
      return Clock.systemUTC();
    }

    @Override
    public Executor workers() {
      return threads;
    }

    @Override
    public long nanoTime() {
      return 0;
    }

    @Override
    public Cancellable schedule(Duration delay, Runnable task) {
      timers.add(task);
      return () -> timers.remove(task);
    }
  }

  RecordingPaywall(Set<String> origins, PriceList.Route... routes) throws IOException {
    threads.execute(this::acceptAll);
    Paywall.Setup setup =
        new Paywall.Setup(
            Endpoint.ANY_LOOPBACK_PORT,
            URI.create("http://127.0.0.1:" + service.getLocalPort()),
            new PriceList(1, Address.ZERO, new Denomination("USDC", 6), List.of(routes)),
            Set.of(),
            Address.ZERO,
            new HttpLimits(Duration.ofHours(1), 1 << 20, List.of(Subnet.parse("127.0.0.1"))),
            new CrossOrigin(origins));
    Scheduler scheduler = Scheduler.system();
    listener =
        new HttpListener(
            Upstream.listenerSettings(),
            new HttpListener.Kind(
                "it", "test", "", 10_000, why -> new ErrorBody(why.getReason()).toJson()),
            setup.listen(),
            setup.limits(),
            scheduler);
    Upstream upstream =
        new Upstream(
            setup.upstream(),
            Duration.ofHours(1),
            listener.getServer(),
            new Scheduler(new HeldTimers()));
    listener.setIdleTimeout(0);
    listener.serve(
        new PaymentHandler(
            setup,
            List.of(this),
            () -> completedFuture(walletUrl),
            new SoldService(upstream, setup),
            scheduler,
            scheduler));
  }

  /** Sends a request's head, and gives the buyer's end. */
  Wire ask(String methodAndTarget, String... headers) throws IOException {
    StringBuilder head = new StringBuilder(methodAndTarget + " HTTP/1.1\r\nHost: shop.example\r\n");
    for (String header : headers) {
      head.append(header).append("\r\n");
    }
    return wire(new Socket("127.0.0.1", listener.listening().port())).write(head + "\r\n");
  }

  /** The service's end of the paywall's next connection that has a request. */
  Wire accept() throws InterruptedException {
    return asked.poll(TIME_LIMIT_MILLIS, TimeUnit.MILLISECONDS);
  }

  void runNextTimer() throws InterruptedException {
    timers.poll(TIME_LIMIT_MILLIS, TimeUnit.MILLISECONDS).run();
  }

  /** How the next reservation ends. */
  String nextEnd() throws InterruptedException {
    return ends.poll(TIME_LIMIT_MILLIS, TimeUnit.MILLISECONDS);
  }

  @Override
  public boolean isShownIn(PricedRequest request) {
    return !request.payment().isMissingNode();
  }

  @Override
  public CompletableFuture<ObjectNode> offer(PricedRequest request) {
    return completedFuture(Json.object().put("amount", request.price().toString()));
  }

  @Override
  public CompletableFuture<Reservation> reserve(PricedRequest request) {
    return request.payment().has("spent")
        ? CompletableFuture.failedFuture(
            new PaymentRefusal(PaymentRefusal.Kind.PAY_AGAIN, "spent", "it is spent"))
        : completedFuture(this);
  }

  @Override
  public void addServiceHeaders(HttpFields.Mutable headers) {
    headers.add(PAYMENT_HEADER, "real");
  }

  @Override
  public void addReceipt(HttpFields.Mutable headers, Amount cost) {
    headers.put(X402.RESPONSE, cost == null ? "later" : cost.toString());
  }

  @Override
  public void addNoCharge(HttpFields.Mutable headers) {
    headers.put(X402.RESPONSE, "nothing");
  }

  @Override
  public CompletableFuture<Boolean> extendTo(Amount total) {
    return CompletableFuture.supplyAsync(() -> !total.exceeds(Amount.of(funds)));
  }

  @Override
  public void whenStopped(Runnable action) {
    stopPaying = action;
  }

  @Override
  public CompletableFuture<Void> charge(Amount total) {
    return end(total.toString());
  }

  @Override
  public CompletableFuture<Void> giveBack(int status, String location) {
    return end("given back");
  }

  @Override
  public CompletableFuture<Void> giveBackUnused() {
    return end("unused");
  }

  @Override
  public void close() {
    try (service) {
      for (Socket socket : sockets) {
        socket.close();
      }
    } catch (IOException e) {
      throw new AssertionError(e);
    }
    listener.stopServer(Duration.ZERO);
    threads.shutdown();
  }

  /** The paywall may open a connection more than it needs. */
  private void acceptAll() {
    try {
      while (true) {
        Wire wire = wire(service.accept());
        threads.submit(
            () -> {
              wire.socket().setSoTimeout(0);
              wire.in().mark(1);
              boolean used = wire.in().read() >= 0;
              wire.in().reset();
              wire.socket().setSoTimeout(TIME_LIMIT_MILLIS);
              return used && asked.add(wire);
            });
      }
    } catch (IOException closed) {
      // The test is over.
    }
  }

  private CompletableFuture<Void> end(String how) {
    ends.add(how);
    return completedFuture(null);
  }

  private Wire wire(Socket socket) throws IOException {
    socket.setSoTimeout(TIME_LIMIT_MILLIS);
    sockets.add(socket);
    return new Wire(socket, new BufferedInputStream(socket.getInputStream()));
  }
}
