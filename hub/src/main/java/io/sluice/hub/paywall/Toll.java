package io.sluice.hub.paywall;

import io.sluice.hub.view.Json;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import java.util.EnumSet;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.eclipse.jetty.http.HttpStatus;
import org.eclipse.jetty.http.HttpURI;
import org.eclipse.jetty.server.Handler;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.util.Callback;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Lets a request through to the upstream if it is free or paid for, and otherwise names its price.
 */
final class Toll extends Handler.Wrapper {
  private static final Logger LOG = LoggerFactory.getLogger(Toll.class);
  private static final Set<Reason> REFUSED_PROOF =
      EnumSet.of(Reason.INVALID_PROOF, Reason.PROOF_SPENT);

  private final Paywall.Setup setup;
  private final NodeLink node;
  private final Refunds refunds;
  private final Forwarder forwarder;
  private final AtomicBoolean inTrouble = new AtomicBoolean();

  Toll(Paywall.Setup setup, NodeLink node, Forwarder forwarder) {
    super(forwarder);
    this.setup = setup;
    this.node = node;
    this.refunds = new Refunds(node);
    this.forwarder = forwarder;
  }

  @Override
  public boolean handle(Request request, Response response, Callback done) {
    HttpURI uri = request.getHttpURI();
    RequestPath path;
    try {
      path =
          RequestPath.parse(
              request.getMethod().equalsIgnoreCase("CONNECT")
                  ? ""
                  : Objects.toString(uri.getPath(), ""));
    } catch (IllegalArgumentException e) {
      Replies.error(response, HttpStatus.BAD_REQUEST_400, String.valueOf(e.getMessage()), done);
      return true;
    }
    // While the buyer waits for the node or the upstream, their own time limits count.
    request.addIdleTimeoutListener(silence -> false);
    String target =
        path + (uri.getQuery() == null ? "" : "?" + RequestPath.printable(uri.getQuery()));
    PriceList.Route route = setup.prices().routeOf(path);
    if (route.price().isZero()) {
      forwarder.forward(request, target, response, done);
    } else {
      new Visit(
              request,
              response,
              done,
              new Sale(node, refunds, setup, route, request.getMethod(), target),
              target)
          .start();
    }
    return true;
  }

  private final class Visit {
    private final Request request;
    private final Response response;
    private final Callback done;
    private final Sale sale;
    private final String target;

    Visit(Request request, Response response, Callback done, Sale sale, String target) {
      this.request = request;
      this.response = response;
      this.done = done;
      this.sale = sale;
      this.target = target;
    }

    void start() {
      String proof = request.getHeaders().get(X402.SIGNATURE);
      CompletableFuture<Void> answered =
          proof == null
              ? askForPayment("this resource has a price")
              : sale.redeem(proof).thenRun(this::deliver).exceptionallyCompose(this::refuse);
      answered.thenRun(() -> inTrouble.set(false)).exceptionally(this::apologise);
    }

    private void deliver() {
      forwarder.forward(request, target, new Delivery(request, response, sale), done);
    }

    /** After any other failure the node may have spent the proof all the same. */
    private CompletableFuture<Void> refuse(Throwable error) {
      Optional<RefusedException> refusal =
          RefusedException.in(error).filter(known -> REFUSED_PROOF.contains(known.reason()));
      response
          .getHeaders()
          .put(
              X402.RESPONSE,
              sale.refusal(
                  refusal.map(known -> Json.word(known.reason())).orElse("node_unavailable")));
      return refusal
          .map(known -> askForPayment(known.failure().detail()))
          .orElseGet(
              () ->
                  (NodeLink.wasNeverSent(error)
                          ? CompletableFuture.completedFuture(null)
                          : sale.giveBack())
                      .thenCompose(tried -> CompletableFuture.failedFuture(error)));
    }

    private CompletableFuture<Void> askForPayment(String why) {
      String scheme =
          "https".equals(request.getHeaders().get("X-Forwarded-Proto")) ? "https" : "http";
      return sale.offer(scheme + "://" + request.getHttpURI().getAuthority() + target, why)
          .thenAccept(
              required -> {
                response.getHeaders().put(X402.REQUIRED, X402.encode(required));
                Replies.json(response, X402.PAYMENT_REQUIRED, required, done);
              });
    }

    private @Nullable Void apologise(Throwable error) {
      if (!inTrouble.getAndSet(true)) {
        LOG.warn(
            "Requests with a price are turned away: {}",
            Objects.requireNonNullElse(error.getCause(), error).getMessage());
      }
      response.getHeaders().put("Retry-After", 1);
      Replies.error(
          response,
          HttpStatus.SERVICE_UNAVAILABLE_503,
          "payments cannot be taken just now; one that is made stays good",
          done);
      return null;
    }
  }
}
