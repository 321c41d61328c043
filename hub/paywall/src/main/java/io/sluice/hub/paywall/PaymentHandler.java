package io.sluice.hub.paywall;

import io.sluice.hub.http.Client;
import io.sluice.hub.http.HttpRefusal;
import io.sluice.hub.http.Replies;
import io.sluice.hub.json.Json;
import io.sluice.hub.time.Faults;
import io.sluice.hub.x402.RequestPath;
import io.sluice.hub.x402.X402;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.wire.limit.FairShare;
import io.sluice.wire.limit.Subnet;
import java.time.Duration;
import java.util.EnumSet;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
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
final class PaymentHandler extends Handler.Wrapper {
  private static final Logger LOG = LoggerFactory.getLogger(PaymentHandler.class);
  private static final Set<Reason> REFUSED_PROOF =
      EnumSet.of(Reason.INVALID_PROOF, Reason.PROOF_SPENT);
  private static final Set<Reason> UNDECIDED_PROOF =
      EnumSet.of(Reason.NOT_SETTLED, Reason.PROOF_IN_USE);
  private static final int OFFERS_AT_ONCE = 64;
  private static final Duration LONGEST_WAIT = Duration.ofSeconds(30);
  private static final long FIRST_PAUSE_MILLIS = 20;
  private static final long LONGEST_PAUSE_MILLIS = 1_000;
  private static final String NO_FREE_PLACE =
      "the limit of " + HttpClients.MAX_CONNECTIONS + " free requests is reached";
  private static final String NO_TURN =
      "too many requests are waiting; a payment that is made stays good";

  private final FairShare freePlaces = new FairShare(HttpClients.MAX_CONNECTIONS);
  private final FairQueue offers;

  /** A turn lasts from before the proof is borrowed to the end of its answer. */
  private final FairQueue sales;

  private final Paywall.Setup setup;
  private final NodeLink node;
  private final LentProofs loans;
  private final Forwarder forwarder;
  private final AtomicBoolean inTrouble = new AtomicBoolean();

  PaymentHandler(
      Paywall.Setup setup, NodeLink node, LentProofs loans, Forwarder forwarder, Executor threads) {
    super(forwarder);
    this.offers = new FairQueue(OFFERS_AT_ONCE, LONGEST_WAIT, threads);
    this.sales = new FairQueue(HttpClients.MAX_CONNECTIONS, LONGEST_WAIT, threads);
    this.setup = setup;
    this.node = node;
    this.loans = loans;
    this.forwarder = forwarder;
  }

  @Override
  public boolean handle(Request request, Response response, Callback done) {
    Client client = Client.of(request);
    Subnet source = client.sourceOf(request);
    client.countAsStranger(source);
    HttpURI uri = request.getHttpURI();
    RequestPath path;
    try {
      path =
          RequestPath.parse(
              request.getMethod().equalsIgnoreCase("CONNECT")
                  ? ""
                  : Objects.toString(uri.getPath(), ""));
    } catch (IllegalArgumentException e) {
      throw new HttpRefusal(HttpStatus.BAD_REQUEST_400, String.valueOf(e.getMessage()));
    }
    String target = path.withQuery(uri.getQuery());
    PriceList.Route route = setup.prices().routeOf(path);
    if (route.price().isZero()) {
      client.takePlace(freePlaces, HttpRefusal.busy(NO_FREE_PLACE));
      forwarder.forward(request, target, response, done);
    } else {
      new Visit(
              request,
              response,
              done,
              new PaidRequest(node, loans, setup, route, request.getMethod(), target),
              target)
          .start();
    }
    return true;
  }

  private static HttpRefusal buyerLeft() {
    return new HttpRefusal(
        HttpStatus.BAD_REQUEST_400,
        "the buyer closed its side of the connection before it was served; its payment stays good");
  }

  private final class Visit {
    private final Request request;
    private final Client client;
    private final Subnet source;
    private final Response response;
    private final Callback done;
    private final PaidRequest sale;
    private final String target;

    Visit(Request request, Response response, Callback done, PaidRequest sale, String target) {
      this.request = request;
      this.client = Client.of(request);
      this.source = client.sourceOf(request);
      this.response = response;
      this.done = done;
      this.sale = sale;
      this.target = target;
    }

    void start() {
      String proof = request.getHeaders().get(X402.SIGNATURE);
      CompletableFuture<Void> answered =
          proof == null ? askForPayment("this resource has a price") : sell(proof, 0);
      answered.thenRun(() -> inTrouble.set(false)).exceptionally(this::apologise);
    }

    private CompletableFuture<FairQueue.Turn> turnIn(FairQueue turns) {
      CompletableFuture<FairQueue.Turn> turn = turns.await(source);
      client.whenGone(() -> turn.completeExceptionally(buyerLeft()));
      return turn.exceptionallyCompose(
          error ->
              CompletableFuture.failedFuture(
                  error instanceof HttpRefusal ? error : HttpRefusal.busy(NO_TURN)));
    }

    private CompletableFuture<Void> sell(String proof, long waitedMillis) {
      return turnIn(sales)
          .thenCompose(
              turn -> {
                Request.addCompletionListener(request, failure -> turn.end());
                requirePresence();
                return sale.borrow(proof)
                    .thenCompose(this::deliver)
                    .exceptionallyCompose(
                        error -> {
                          turn.end();
                          return awaitLoanOrRefuse(error, proof, waitedMillis);
                        });
              });
    }

    private CompletableFuture<Void> deliver(LentProofs.Loan loan) {
      try {
        client.countAsKnown(source);
        requirePresence();
        PaidResponse delivery = new PaidResponse(request, response, sale, loan);
        // Jetty can also end a request by itself.
        Request.addCompletionListener(request, failure -> Faults.log(delivery.endLoan()));
        forwarder.forward(request, target, delivery, delivery.endingLoanBefore(done));
        return CompletableFuture.completedFuture(null);
      } catch (RuntimeException e) {
        return loan.giveBackUnused().thenCompose(tried -> CompletableFuture.failedFuture(e));
      }
    }

    /** The request that has the proof will spend it or give it back, or its paywall is dead. */
    private CompletableFuture<Void> awaitLoanOrRefuse(
        Throwable error, String proof, long waitedMillis) {
      if (waitedMillis > LentProofs.TERM.toMillis()
          || RefusedException.in(error)
              .filter(known -> known.reason() == Reason.PROOF_IN_USE)
              .isEmpty()) {
        return refuse(error);
      }
      long pause = Math.min(FIRST_PAUSE_MILLIS + waitedMillis, LONGEST_PAUSE_MILLIS);
      return CompletableFuture.completedFuture(waitedMillis + pause)
          .thenComposeAsync(
              waited -> sell(proof, waited),
              CompletableFuture.delayedExecutor(
                  pause, TimeUnit.MILLISECONDS, request.getContext()));
    }

    private void requirePresence() {
      if (client.hasLeft()) {
        throw buyerLeft();
      }
    }

    private CompletableFuture<Void> refuse(Throwable error) {
      Optional<RefusedException> undecided =
          RefusedException.in(error).filter(known -> UNDECIDED_PROOF.contains(known.reason()));
      if (undecided.isPresent()) {
        // After a 402, or a reason that it does not know, the buyer would pay again.
        response.getHeaders().put(X402.RESPONSE, sale.refusal(X402.NODE_UNAVAILABLE));
        askToRetry(undecided.get().failure().detail());
        return CompletableFuture.completedFuture(null);
      }
      Optional<RefusedException> refusal =
          RefusedException.in(error).filter(known -> REFUSED_PROOF.contains(known.reason()));
      response
          .getHeaders()
          .put(
              X402.RESPONSE,
              sale.refusal(
                  refusal.map(known -> Json.word(known.reason())).orElse(X402.NODE_UNAVAILABLE)));
      return refusal
          .map(known -> askForPayment(known.failure().detail()))
          .orElseGet(() -> CompletableFuture.failedFuture(error));
    }

    private CompletableFuture<Void> askForPayment(String why) {
      String scheme =
          "https".equals(request.getHeaders().get("X-Forwarded-Proto")) ? "https" : "http";
      String url = scheme + "://" + request.getHttpURI().getAuthority() + target;
      return turnIn(offers)
          .thenCompose(turn -> sale.offer(url, why).whenComplete((offer, error) -> turn.end()))
          .thenAccept(
              required -> {
                response.getHeaders().put(X402.REQUIRED, X402.encode(required));
                Replies.json(response, X402.PAYMENT_REQUIRED, required + "\n", done);
              });
    }

    private void askToRetry(String why) {
      response.getHeaders().put("Retry-After", 1);
      Replies.json(
          response,
          HttpStatus.SERVICE_UNAVAILABLE_503,
          Json.object().put("error", why) + "\n",
          done);
    }

    private @Nullable Void apologise(Throwable error) {
      if (error.getCause() instanceof HttpRefusal why) {
        if (request.getHeaders().contains(X402.SIGNATURE)
            && !response.getHeaders().contains(X402.RESPONSE)) {
          // By this a client knows to keep its proof.
          response.getHeaders().put(X402.RESPONSE, sale.refusal(X402.NODE_UNAVAILABLE));
        }
        Response.writeError(request, response, done, why);
        return null;
      }
      if (!inTrouble.getAndSet(true)) {
        LOG.warn(
            "Requests with a price are turned away: {}",
            Objects.requireNonNullElse(error.getCause(), error).getMessage());
      }
      askToRetry("payments cannot be taken just now; one that is made stays good");
      return null;
    }
  }
}
