package io.sluice.hub.paywall;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.hub.http.Client;
import io.sluice.hub.http.HttpRefusal;
import io.sluice.hub.http.Replies;
import io.sluice.hub.json.Mappings;
import io.sluice.hub.time.Backoff;
import io.sluice.hub.time.Faults;
import io.sluice.hub.time.Scheduler;
import io.sluice.hub.x402.PaymentRequired;
import io.sluice.hub.x402.RequestPath;
import io.sluice.hub.x402.SettleResponse;
import io.sluice.hub.x402.X402;
import io.sluice.wire.limit.FairShare;
import io.sluice.wire.limit.Subnet;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import org.eclipse.jetty.http.HttpStatus;
import org.eclipse.jetty.http.HttpURI;
import org.eclipse.jetty.server.Handler;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.util.Callback;
import org.jspecify.annotations.Nullable;

/**
 * Lets a request through to the upstream if it is free or paid for, and otherwise names its price.
 */
final class PaymentHandler extends Handler.Wrapper {
  private static final int OFFERS_AT_ONCE = 64;
  private static final Duration LONGEST_WAIT = Duration.ofSeconds(30);

  /**
   * For a proof that another request has. The pauses add up to just over {@link LentProofs#TERM},
   * so the loan of a paywall that has died runs out before the last try.
   */
  private static final Backoff WAIT_FOR_PROOF =
      new Backoff(21, Duration.ofMillis(20), Duration.ofSeconds(1));

  private static final String NO_FREE_PLACE =
      "the limit of " + Forwarder.MAX_CONNECTIONS + " free requests is reached";
  private static final String NO_TURN =
      "too many requests are waiting; a payment that is made stays good";

  private final FairShare freePlaces = new FairShare(Forwarder.MAX_CONNECTIONS);
  private final FairQueue offers;

  /** A turn lasts from before the proof is borrowed to the end of its answer. */
  private final FairQueue paidRequests;

  private final Paywall.Setup setup;
  private final List<PaymentScheme> schemes;
  private final Forwarder forwarder;
  private final Scheduler scheduler;
  private final OutageLog outages =
      new OutageLog(PaymentHandler.class, "Requests with a price", "are turned away");

  PaymentHandler(
      Paywall.Setup setup, List<PaymentScheme> schemes, Scheduler scheduler, Executor threads) {
    this.forwarder = new Forwarder(setup, scheduler.background());
    this.offers = new FairQueue(OFFERS_AT_ONCE, LONGEST_WAIT, scheduler, threads);
    this.paidRequests = new FairQueue(Forwarder.MAX_CONNECTIONS, LONGEST_WAIT, scheduler, threads);
    this.setup = setup;
    this.schemes = schemes;
    this.scheduler = scheduler;
    setHandler(forwarder);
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
    for (PaymentScheme scheme : schemes) {
      if (scheme.isMessage(request.getHeaders())) {
        new PricedExchange(request, response, done, route, target).answerMessage(scheme);
        return true;
      }
    }
    if (route.price().isZero()) {
      client.takePlace(freePlaces, HttpRefusal.busy(NO_FREE_PLACE));
      forwarder.forward(request, target, response, done);
    } else {
      new PricedExchange(request, response, done, route, target).start();
    }
    return true;
  }

  private static boolean isInUse(Throwable error) {
    return Faults.causeOf(error) instanceof PaymentRefusal refusal
        && refusal.kind() == PaymentRefusal.Kind.IN_USE;
  }

  private static HttpRefusal buyerLeft() {
    return new HttpRefusal(
        HttpStatus.BAD_REQUEST_400,
        "the buyer closed its side of the connection before it was served; its payment stays good");
  }

  /** The HTTP side of one request that has a price. */
  private final class PricedExchange {
    private final Request request;
    private final Client client;
    private final Subnet source;
    private final Response response;
    private final Callback done;
    private final PricedRequest priced;
    private final boolean hasPayment;

    PricedExchange(
        Request request, Response response, Callback done, PriceList.Route route, String target) {
      this.request = request;
      this.client = Client.of(request);
      this.source = client.sourceOf(request);
      this.response = response;
      this.done = done;
      Optional<String> payment = Optional.ofNullable(request.getHeaders().get(X402.SIGNATURE));
      this.hasPayment = payment.isPresent();
      this.priced =
          new PricedRequest(
              request.getMethod(),
              target,
              request.getHttpURI().getPathQuery(),
              route,
              request.getHeaders(),
              payment.flatMap(X402::decode).orElse(MissingNode.getInstance()));
    }

    void start() {
      answer().thenRun(outages::onSuccess).exceptionally(this::fail);
    }

    void answerMessage(PaymentScheme scheme) {
      turnIn(offers)
          .thenCompose(turn -> turn.during(() -> scheme.answerMessage(request.getHeaders())))
          .thenAccept(json -> Replies.json(response, HttpStatus.OK_200, json + "\n", done))
          .exceptionallyCompose(this::refuse)
          .exceptionally(this::fail);
    }

    private CompletableFuture<Void> answer() {
      for (PaymentScheme scheme : schemes) {
        if (scheme.isShownIn(priced)) {
          return scheduler
              .retry(WAIT_FOR_PROOF, PaymentHandler::isInUse, () -> serve(scheme))
              .exceptionallyCompose(this::refuse);
        }
      }
      if (!hasPayment) {
        return askForPayment("this resource has a price");
      }
      return refuse(
          priced.payment().isMissingNode()
              ? new PaymentRefusal(
                  PaymentRefusal.Kind.MALFORMED,
                  failure(X402.INVALID_PAYLOAD),
                  X402.SIGNATURE + " is no JSON object in Base64")
              : new PaymentRefusal(
                  PaymentRefusal.Kind.PAY_AGAIN,
                  failure("unsupported_scheme"),
                  "the payment is of a scheme that is not offered"));
    }

    private String failure(String reason) {
      return X402.header(SettleResponse.failure(X402.network(setup.prices().chainId()), reason));
    }

    private CompletableFuture<FairQueue.Turn> turnIn(FairQueue queue) {
      CompletableFuture<FairQueue.Turn> turn = queue.await(source);
      client.whenGone(() -> turn.completeExceptionally(buyerLeft()));
      return turn.exceptionallyCompose(
          error ->
              CompletableFuture.failedFuture(
                  error instanceof HttpRefusal ? error : HttpRefusal.busy(NO_TURN)));
    }

    /** Waits for a turn, reserves the price, and hands the request to the upstream. */
    private CompletableFuture<Void> serve(PaymentScheme scheme) {
      return turnIn(paidRequests)
          .thenCompose(
              turn -> {
                Request.addCompletionListener(request, failure -> turn.end());
                requireBuyerConnected();
                return scheme
                    .reserve(priced)
                    .thenCompose(this::forward)
                    .exceptionallyCompose(
                        error -> {
                          turn.end();
                          return CompletableFuture.failedFuture(error);
                        });
              });
    }

    private CompletableFuture<Void> forward(Reservation reservation) {
      try {
        client.countAsKnown(source);
        requireBuyerConnected();
        PaidResponse paid =
            new PaidResponse(
                request,
                response,
                reservation,
                priced.price(),
                status -> HttpStatus.isSuccess(status) || setup.alsoCharged().contains(status),
                scheduler.background());
        // Jetty can also end a request by itself, without the callback.
        Request.addCompletionListener(request, failure -> paid.endLoanThen(() -> {}));
        forwarder.forward(request, priced.target(), paid, paid.endingLoanBefore(done));
        return CompletableFuture.completedFuture(null);
      } catch (RuntimeException e) {
        return reservation.giveBackUnused().thenCompose(tried -> CompletableFuture.failedFuture(e));
      }
    }

    private void requireBuyerConnected() {
      if (client.hasLeft()) {
        throw buyerLeft();
      }
    }

    /** Tells the buyer, in every case, whether its payment is still good. */
    private CompletableFuture<Void> refuse(Throwable error) {
      if (!(Faults.causeOf(error) instanceof PaymentRefusal refusal)) {
        response.getHeaders().put(X402.RESPONSE, failure(X402.NODE_UNAVAILABLE));
        return CompletableFuture.failedFuture(error);
      }
      response.getHeaders().put(X402.RESPONSE, refusal.outcome());
      switch (refusal.kind()) {
        case PAY_AGAIN -> {
          return askForPayment(refusal.why());
        }
        case MALFORMED ->
            new ErrorBody(refusal.why()).send(response, HttpStatus.BAD_REQUEST_400, done);
        case TRY_AGAIN, IN_USE -> askToRetry(refusal.why());
      }
      return CompletableFuture.completedFuture(null);
    }

    private CompletableFuture<List<ObjectNode>> offersOfAllSchemes() {
      List<CompletableFuture<ObjectNode>> each =
          schemes.stream().map(scheme -> scheme.offer(priced)).toList();
      return CompletableFuture.allOf(each.toArray(CompletableFuture[]::new))
          .thenApply(all -> each.stream().map(CompletableFuture::join).toList());
    }

    private CompletableFuture<Void> askForPayment(String why) {
      String scheme =
          "https".equals(request.getHeaders().get("X-Forwarded-Proto")) ? "https" : "http";
      String url = scheme + "://" + request.getHttpURI().getAuthority() + priced.target();
      String description = priced.route().description();
      PaymentRequired.Resource resource =
          new PaymentRequired.Resource(url, description.isEmpty() ? null : description);
      return turnIn(offers)
          .thenCompose(turn -> turn.during(this::offersOfAllSchemes))
          .thenAccept(
              accepts -> {
                JsonNode json = Mappings.toJson(PaymentRequired.of(why, resource, accepts));
                response.getHeaders().put(X402.REQUIRED, X402.encode(json));
                Replies.json(response, X402.PAYMENT_REQUIRED, json + "\n", done);
              });
    }

    private void askToRetry(String why) {
      response.getHeaders().put("Retry-After", 1);
      new ErrorBody(why).send(response, HttpStatus.SERVICE_UNAVAILABLE_503, done);
    }

    /** Answers a request that failed through no fault of its proof. */
    private @Nullable Void fail(Throwable error) {
      Throwable cause = Faults.causeOf(error);
      if (cause instanceof HttpRefusal why) {
        Response.writeError(request, response, done, why);
      } else {
        outages.onFailure(String.valueOf(cause.getMessage()));
        askToRetry("payments cannot be taken just now; one that is made stays good");
      }
      return null;
    }
  }
}
