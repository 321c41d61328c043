package io.sluice.hub.paywall;

import io.sluice.hub.http.HttpLimits;
import io.sluice.hub.http.HttpListener;
import io.sluice.hub.time.Scheduler;
import io.sluice.protocol.value.Address;
import io.sluice.wire.tcp.Endpoint;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import org.eclipse.jetty.http.UriCompliance;
import org.eclipse.jetty.server.HttpConfiguration;

/** A running paywall. It stores nothing itself: its node knows which payments are spent. */
public final class Paywall implements AutoCloseable {
  public static final HttpLimits DEFAULT_LIMITS =
      new HttpLimits(Duration.ofSeconds(60), 1L << 30, List.of());

  static final Duration BUYER_IDLE_TIMEOUT = Duration.ofSeconds(60);
  static final int MAX_HEADER_BYTES = 32 << 10;

  private static final Duration STOP_TIMEOUT = Duration.ofSeconds(30);
  private static final Duration IDLE_TIMEOUT_WHEN_STOPPING = Duration.ofSeconds(1);
  private static final HttpListener.Kind KIND =
      new HttpListener.Kind(
          "the paywall",
          "paywall",
          "--listen",
          10_000,
          why -> new ErrorBody(why.getReason()).toJson());

  private final HttpListener listener;
  private final List<PaymentScheme> schemes;

  /**
   * The service behind the paywall, its prices, and who is paid.
   *
   * @param alsoCharged the statuses besides 2xx that spend a payment
   */
  public record Setup(
      Endpoint listen,
      URI upstream,
      PriceList prices,
      Set<Integer> alsoCharged,
      Address payee,
      HttpLimits limits) {
    /** Takes an upstream with or without a path, which then goes before that of each request. */
    public static URI parseUpstream(String text) {
      if (text.matches("https?://[^@?#]+")) {
        URI url = URI.create(text.replaceFirst("/+$", ""));
        if (url.getHost() != null) {
          return url;
        }
      }
      throw new IllegalArgumentException(
          "expected a URL such as http://127.0.0.1:8000, with no password or query");
    }
  }

  private Paywall(Setup setup, Supplier<Optional<URI>> nodeUrl, String token) {
    Scheduler scheduler = Scheduler.system();
    HttpConfiguration http = new HttpConfiguration();
    http.setSendDateHeader(false);
    http.setRequestHeaderSize(MAX_HEADER_BYTES);
    http.setMaxResponseHeaderSize(4 * MAX_HEADER_BYTES);
    // Jetty would refuse paths that APIs really use, such as %2F. RequestPath checks them instead.
    http.setUriCompliance(UriCompliance.UNSAFE);
    listener = new HttpListener(http, KIND, setup.listen(), setup.limits(), scheduler);
    listener.setIdleTimeout(BUYER_IDLE_TIMEOUT.toMillis());
    listener.setShutdownIdleTimeout(IDLE_TIMEOUT_WHEN_STOPPING.toMillis());
    NodeLink node = new NodeLink(nodeUrl, token);
    schemes = List.of(new ProofScheme(node, setup, scheduler));
    listener.serve(
        new PaymentHandler(setup, schemes, scheduler, listener.getServer().getThreadPool()));
  }

  /** It asks for the node's URL again whenever the node does not answer. */
  public static Paywall start(Setup setup, Supplier<Optional<URI>> nodeUrl, String token) {
    return new Paywall(setup, nodeUrl, token);
  }

  public Endpoint listening() {
    return listener.listening();
  }

  /** Gives the requests that are under way some time to end. */
  @Override
  public void close() {
    listener.stopServer(STOP_TIMEOUT);
    schemes.forEach(PaymentScheme::close);
  }
}
