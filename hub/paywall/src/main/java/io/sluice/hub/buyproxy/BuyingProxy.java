package io.sluice.hub.buyproxy;

import io.sluice.hub.buyer.Buyer;
import io.sluice.hub.forward.ErrorBody;
import io.sluice.hub.forward.Forwarding;
import io.sluice.hub.forward.Upstream;
import io.sluice.hub.http.Client;
import io.sluice.hub.http.HttpLimits;
import io.sluice.hub.http.HttpListener;
import io.sluice.hub.http.HttpRefusal;
import io.sluice.hub.time.Scheduler;
import io.sluice.hub.x402.Redirects;
import io.sluice.hub.x402.RequestPath;
import io.sluice.hub.x402.X402;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.wire.limit.BoundedLog;
import io.sluice.wire.limit.FairShare;
import io.sluice.wire.tcp.Endpoint;
import java.io.IOException;
import java.net.InetAddress;
import java.net.URI;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.EnumSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.regex.Pattern;
import org.eclipse.jetty.http.HttpStatus;
import org.eclipse.jetty.http.HttpURI;
import org.eclipse.jetty.server.Handler;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.util.Callback;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/** A running proxy that passes local programs' requests to one seller, and pays for them. */
public final class BuyingProxy implements AutoCloseable {
  /** It is the programs and the seller that decide how long they wait. */
  private static final Duration LONGEST_SILENCE = Duration.ofHours(1);

  private static final HttpLimits LIMITS = new HttpLimits(LONGEST_SILENCE, 1L << 40, List.of());
  private static final Duration STOP_TIMEOUT = Duration.ofSeconds(10);
  private static final Duration IDLE_TIMEOUT_WHEN_STOPPING = Duration.ofMillis(200);
  private static final HttpListener.Kind KIND =
      new HttpListener.Kind(
          "the buying proxy",
          "buy",
          "--listen",
          10_000,
          why -> new ErrorBody(why.getReason()).toJson());

  /** What programs send in a target, but a {@link URI} cannot hold. */
  private static final Pattern NOT_IN_A_PATH = Pattern.compile("[\"<>\\\\^`{|}\\[\\]]");

  private static final Pattern NOT_IN_A_QUERY = Pattern.compile("[\"<>\\\\^`{|}]");

  /** Programs try again after status 503, and give up after 402. */
  private static final Set<Reason> PASSING =
      EnumSet.of(Reason.PEER_OFFLINE, Reason.SHUTTING_DOWN, Reason.CHAIN_STALE, Reason.BUSY);

  private final BoundedLog log =
      new BoundedLog(LoggerFactory.getLogger(BuyingProxy.class), Level.WARN);
  private final FairShare places = new FairShare(Upstream.MAX_CONNECTIONS);

  /** The buyer blocks until an answer begins. The places bound how many threads that takes. */
  private final ExecutorService threads = Executors.newCachedThreadPool();

  private final HttpListener listener;
  private final Upstream upstream;
  private final LocalCallers callers;
  private final Buyer buyer;

  /**
   * Where it listens, for whom, and whom it pays.
   *
   * @param key as the first segment of a path, it admits a program of any local user
   */
  public record Setup(Endpoint listen, URI upstream, String key, SocketOwners owners) {
    public Setup {
      if (!isLoopback(listen.host())) {
        throw new IllegalArgumentException(
            "--listen must be a loopback address such as 127.0.0.1:8403: whoever reaches the proxy could spend");
      }
    }

    @Override
    public String toString() {
      return listen + " to " + upstream;
    }

    private static boolean isLoopback(String host) {
      try {
        return InetAddress.getByName(host).isLoopbackAddress();
      } catch (UnknownHostException e) {
        return false;
      }
    }
  }

  /** Starts it. The buyer's HTTP client must be a {@link ProxyTransport}. */
  public BuyingProxy(Setup setup, Buyer buyer) {
    Scheduler scheduler = Scheduler.system();
    this.buyer = buyer;
    callers = new LocalCallers(setup.key(), setup.owners());
    listener =
        new HttpListener(Upstream.listenerSettings(), KIND, setup.listen(), LIMITS, scheduler);
    listener.setIdleTimeout(LONGEST_SILENCE.toMillis());
    listener.setShutdownIdleTimeout(IDLE_TIMEOUT_WHEN_STOPPING.toMillis());
    upstream = new Upstream(setup.upstream(), LONGEST_SILENCE, listener.getServer(), scheduler);
    listener.serve(
        new Handler.Abstract() {
          @Override
          public boolean handle(Request request, Response response, Callback done) {
            accept(request, response, done);
            return true;
          }
        });
  }

  public Endpoint listening() {
    return listener.listening();
  }

  /** Gives the requests that are under way some time to end. */
  @Override
  public void close() {
    listener.stopServer(STOP_TIMEOUT);
    threads.shutdownNow();
  }

  private void accept(Request request, Response response, Callback done) {
    String key = callers.admit(request);
    String target = targetOf(request, key);
    Client client = Client.of(request);
    client.countAsKnown("a local program");
    client.takePlace(
        places,
        HttpRefusal.busy("the limit of " + Upstream.MAX_CONNECTIONS + " requests is reached"));
    Forwarding forwarding =
        new Forwarding(
            upstream,
            new Forwarding.Rules(
                X402.SIGNATURE::equalsIgnoreCase,
                location -> backThroughProxy(location, key),
                true),
            request,
            response,
            done);
    client.whenGone(forwarding::cancel);
    String method = request.getMethod();
    threads.execute(() -> buy(forwarding, method, target));
  }

  private void buy(Forwarding forwarding, String method, String target) {
    try {
      new ProxiedRequest(forwarding, target)
          .buyAndDeliver(buyer, method, URI.create(upstream.url() + target));
    } catch (IOException | InterruptedException e) {
      forwarding.answerFailure(Objects.requireNonNullElse(e.getCause(), e));
    } catch (RuntimeException e) {
      String why = String.valueOf(e.getMessage());
      log.write(e.getClass(), "A request was not paid for:", method, why);
      forwarding.answerItself(
          e instanceof RefusedException refusal && !PASSING.contains(refusal.reason())
              ? X402.PAYMENT_REQUIRED
              : HttpStatus.SERVICE_UNAVAILABLE_503,
          "the request was not paid for: " + why);
    }
  }

  private String backThroughProxy(String location, String key) {
    String local = Redirects.throughPaywall(location, upstream.url());
    return local.startsWith("/") && !local.startsWith("//") ? key + local : local;
  }

  private static String targetOf(Request request, String key) {
    HttpURI uri = request.getHttpURI();
    String path = Objects.toString(uri.getPath(), "");
    if (!path.startsWith("/") || request.getMethod().equalsIgnoreCase("CONNECT")) {
      throw new HttpRefusal(
          HttpStatus.BAD_REQUEST_400, "give this proxy as the base URL, and ask it for a path");
    }
    String below = path.length() == key.length() ? "/" : path.substring(key.length());
    // The buyer takes an empty query for none, and a tab's MAC covers the target.
    String query = Objects.toString(uri.getQuery(), "");
    return escaped(below, NOT_IN_A_PATH)
        + (query.isEmpty() ? "" : "?" + escaped(query, NOT_IN_A_QUERY));
  }

  private static String escaped(String text, Pattern signs) {
    return signs
        .matcher(RequestPath.printable(text))
        .replaceAll(sign -> "%%%02X".formatted((int) sign.group().charAt(0)));
  }
}
