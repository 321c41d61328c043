package io.sluice.hub.paywall;

import io.sluice.api.node.GetNodeInfo;
import io.sluice.api.tab.AnswerTabMessage;
import io.sluice.hub.forward.ErrorBody;
import io.sluice.hub.forward.Upstream;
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

/** A running paywall. It stores nothing itself: its node knows which payments are spent. */
public final class Paywall implements AutoCloseable {
  public static final HttpLimits DEFAULT_LIMITS =
      new HttpLimits(Duration.ofSeconds(60), 1L << 30, List.of());

  private static final Duration BUYER_IDLE_TIMEOUT = Duration.ofSeconds(60);

  /**
   * Longer than a buyer's, so that a buyer who stops reading does not pass for a failed service.
   */
  private static final Duration SERVICE_IDLE_TIMEOUT = BUYER_IDLE_TIMEOUT.multipliedBy(2);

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
   * @param tabIdleTime after which an unused tab is closed
   */
  public record Setup(
      Endpoint listen,
      URI upstream,
      PriceList prices,
      Set<Integer> alsoCharged,
      Address payee,
      HttpLimits limits,
      CrossOrigin pages,
      Duration tabIdleTime) {
    public Setup(
        Endpoint listen,
        URI upstream,
        PriceList prices,
        Set<Integer> alsoCharged,
        Address payee,
        HttpLimits limits,
        CrossOrigin pages) {
      this(
          listen,
          upstream,
          prices,
          alsoCharged,
          payee,
          limits,
          pages,
          AnswerTabMessage.DEFAULT_IDLE_TIME);
    }

    /** For a paywall that any page may pay. */
    public Setup(
        Endpoint listen,
        URI upstream,
        PriceList prices,
        Set<Integer> alsoCharged,
        Address payee,
        HttpLimits limits) {
      this(listen, upstream, prices, alsoCharged, payee, limits, new CrossOrigin(Set.of()));
    }
  }

  private Paywall(Setup setup, Supplier<Optional<URI>> nodeUrl, String token) {
    Scheduler scheduler = Scheduler.system();
    listener =
        new HttpListener(
            Upstream.listenerSettings(), KIND, setup.listen(), setup.limits(), scheduler);
    listener.setIdleTimeout(BUYER_IDLE_TIMEOUT.toMillis());
    listener.setShutdownIdleTimeout(IDLE_TIMEOUT_WHEN_STOPPING.toMillis());
    NodeLink node = new NodeLink(nodeUrl, token);
    schemes =
        List.of(new ProofScheme(node, setup, scheduler), new TabScheme(node, setup, scheduler));
    Upstream upstream =
        new Upstream(setup.upstream(), SERVICE_IDLE_TIMEOUT, listener.getServer(), scheduler);
    listener.serve(
        new PaymentHandler(
            setup,
            schemes,
            () ->
                node.callAsync(new GetNodeInfo())
                    .thenApply(info -> Optional.ofNullable(info.walletUrl())),
            new SoldService(upstream, setup),
            scheduler,
            listener.getServer().getThreadPool()));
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
