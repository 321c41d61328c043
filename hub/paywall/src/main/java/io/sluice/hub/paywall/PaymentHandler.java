package io.sluice.hub.paywall;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.hub.forward.ErrorBody;
import io.sluice.hub.forward.OutageLog;
import io.sluice.hub.forward.Upstream;
import io.sluice.hub.http.Client;
import io.sluice.hub.http.HttpRefusal;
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
import java.util.function.Supplier;
import org.eclipse.jetty.http.HttpFields;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.http.HttpStatus;
import org.eclipse.jetty.server.Handler;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.util.Callback;
import org.jspecify.annotations.Nullable;

/**
 * Lets a request through to the upstream if it is free or paid for, and otherwise names its price.
 */
final class PaymentHandler extends Handler.Abstract {
  private static final int OFFERS_AT_ONCE = 64;
  private static final Duration LONGEST_WAIT = Duration.ofSeconds(30);

  /**
   * For a proof that another request has. The pauses add up to just over {@link LentProofs#TERM},
   * so the loan of a paywall that has died runs out before the last try.
   */
  private static final Backoff WAIT_FOR_PROOF =
      new Backoff(21, Duration.ofMillis(20), Duration.ofSeconds(1));

  private static final String NO_FREE_PLACE =
      "the limit of " + Upstream.MAX_CONNECTIONS + " free requests is reached";
  private static final String METERED =
      "this resource is priced by use: a tab is charged what is used, and a single payment is spent whole";
  private static final String NO_TURN =
      "too many requests are waiting; a payment that is made stays good";

  private final FairShare freePlaces = new FairShare(Upstream.MAX_CONNECTIONS);
  private final FairQueue offers;

  /** A turn lasts from before the proof is borrowed to the end of its answer. */
  private final FairQueue paidRequests;

  private final Paywall.Setup setup;
  private final List<PaymentScheme> schemes;
  private final Supplier<CompletableFuture<Optional<String>>> wallet;
  private final SoldService service;
  private final Scheduler scheduler;
  private final OutageLog outages =
      new OutageLog(PaymentHandler.class, "Requests with a price", "are turned away");

  /**
   * A request's route.
   *
   * @param target its path as it was priced, and its query
   * @param onward the same as the service gets them
   */
  private record Routed(PriceList.Route route, String target, String onward) {}

  private record Ways(List<ObjectNode> offers, Optional<String> walletUrl) {}

  PaymentHandler(
      Paywall.Setup setup,
      List<PaymentScheme> schemes,
      Supplier<CompletableFuture<Optional<String>>> wallet,
      SoldService service,
      Scheduler scheduler,
      Executor threads) {
    this.wallet = wallet;
    this.service = service;
    this.offers = new FairQueue(OFFERS_AT_ONCE, LONGEST_WAIT, scheduler, threads);
    this.paidRequests =
        FairQueue.displacing(Upstream.MAX_CONNECTIONS, LONGEST_WAIT, scheduler, threads);
    this.setup = setup;
    this.schemes = schemes;
    this.scheduler = scheduler;
  }

  @Override
  public boolean handle(Request request, Response response, Callback done) {
    Client client = Client.of(request);
    Subnet source = client.sourceOf(request);
    client.countAsStranger(source);
    Routed routed;
    try {
      routed = route(request);
    } catch (IllegalArgumentException e) {
      throw new HttpRefusal(HttpStatus.BAD_REQUEST_400, String.valueOf(e.getMessage()));
    }
    HttpFields headers = request.getHeaders();
    boolean free = routed.route().price().isZero();
    String asked = CrossOrigin.preflightMethod(request);
    if (asked != null && (!free || setup.pages().isNamed(headers) || asksForTabMessage(headers))) {
      setup.pages().answerPreflight(request, asked, response, done);
      return true;
    }
    for (PaymentScheme scheme : schemes) {
      if (scheme.isMessage(headers)) {
        new PricedExchange(request, response, done, routed).answerMessage(scheme);
        return true;
      }
    }
    if (free) {
      client.takePlace(freePlaces, HttpRefusal.busy(NO_FREE_PLACE));
      service.serveFree(request, routed.onward(), response, done);
    } else {
      new PricedExchange(request, response, done, routed).start();
    }
    return true;
  }

  /** Takes the dearest route among the methods that the request might have, or asks about. */
  private Routed route(Request request) {
    String method = request.getMethod();
    String sent =
        method.equalsIgnoreCase("CONNECT")
            ? ""
            : Objects.toString(request.getHttpURI().getPath(), "");
    RequestPath path = RequestPath.parse(sent);
    String query = request.getHttpURI().getQuery();
    String end = query == null ? "" : "?" + RequestPath.printable(query);
    String target = path + end;
    PriceList prices = setup.prices();
    String meant = Objects.requireNonNullElse(CrossOrigin.preflightMethod(request), method);
    PriceList.Route route = prices.routeOf(meant, path);
    if (prices.dependsOnMethod()) {
      for (String other : RequestMethods.others(meant, request.getHeaders(), target)) {
        route = route.or(prices.routeOf(other, path));
      }
    }
    return new Routed(route, target, prices.spellingOf(sent, path) + end);
  }

  /** A tab's messages are GETs, which may be free where another method has a price. */
  private static boolean asksForTabMessage(HttpFields preflight) {
    return "GET".equals(preflight.get(HttpHeader.ACCESS_CONTROL_REQUEST_METHOD))
        && "sluice-tab-message"
            .equalsIgnoreCase(preflight.get(HttpHeader.ACCESS_CONTROL_REQUEST_HEADERS));
  }

  private static List<String> paymentsIn(Request request) {
    String header = request.getHeaders().get(X402.SIGNATURE);
    return header == null ? PricePage.proofsIn(request) : List.of(header);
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
    private final Routed routed;

    /** The first is tried, and the next only if that is of no use. */
    private final List<String> payments;

    PricedExchange(Request request, Response response, Callback done, Routed routed) {
      this(request, response, done, routed, paymentsIn(request));
    }

    private PricedExchange(
        Request request, Response response, Callback done, Routed routed, List<String> payments) {
      this.routed = routed;
      this.payments = payments;
      this.request = request;
      this.client = Client.of(request);
      this.source = client.sourceOf(request);
      this.response = response;
      this.done = done;
      Optional<String> payment =
          payments.isEmpty() ? Optional.empty() : Optional.of(payments.get(0));
      this.priced =
          new PricedRequest(
              request.getMethod(),
              routed.target(),
              request.getHttpURI().getPathQuery(),
              routed.route(),
              request.getHeaders(),
              payment.flatMap(X402::decode).orElse(MissingNode.getInstance()));
    }

    void start() {
      answer().thenRun(outages::onSuccess).exceptionally(this::fail);
    }

    void answerMessage(PaymentScheme scheme) {
      turnIn(offers)
          .thenCompose(turn -> turn.during(() -> scheme.answerMessage(request.getHeaders())))
          .thenAccept(json -> reply(HttpStatus.OK_200, json))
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
      if (payments.isEmpty()) {
        return askForPayment(priced.route().metered() ? METERED : "this resource has a price");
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
                CompletableFuture<Reservation> reserved = scheme.reserve(priced);
                boolean hasWaited = !reserved.isDone();
                return reserved
                    .thenCompose(reservation -> forward(turn, reservation, hasWaited))
                    .exceptionallyCompose(
                        error -> {
                          turn.end();
                          return CompletableFuture.failedFuture(error);
                        });
              });
    }

    private CompletableFuture<Void> forward(
        FairQueue.Turn turn, Reservation reservation, boolean hasWaited) {
      try {
        if (turn.isDisplaced()) {
          throw SoldService.displaced();
        }
        client.countAsKnown(source);
        if (hasWaited) {
          requireBuyerConnected();
        }
        turn.whenDisplaced(
            service.servePaid(request, routed.onward(), priced, reservation, response, done));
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
      if (refusal.kind() == PaymentRefusal.Kind.PAY_AGAIN && payments.size() > 1) {
        List<String> rest = payments.subList(1, payments.size());
        return new PricedExchange(request, response, done, routed, rest).answer();
      }
      response.getHeaders().put(X402.RESPONSE, refusal.outcome());
      switch (refusal.kind()) {
        case PAY_AGAIN -> {
          return askForPayment(refusal.why());
        }
        case MALFORMED -> reply(HttpStatus.BAD_REQUEST_400, new ErrorBody(refusal.why()).toJson());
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

    /** Only a page needs it, and shows its price without it too. */
    private CompletableFuture<Optional<String>> walletUrl() {
      return PricePage.isWantedBy(priced)
          ? wallet.get().exceptionally(error -> Optional.empty())
          : CompletableFuture.completedFuture(Optional.empty());
    }

    private CompletableFuture<Void> askForPayment(String why) {
      String scheme =
          "https".equals(request.getHeaders().get("X-Forwarded-Proto")) ? "https" : "http";
      String origin = scheme + "://" + request.getHttpURI().getAuthority();
      String description = priced.route().description();
      PaymentRequired.Resource resource =
          new PaymentRequired.Resource(
              origin + priced.target(), description.isEmpty() ? null : description);
      return turnIn(offers)
          .thenCompose(
              turn -> turn.during(() -> offersOfAllSchemes().thenCombine(walletUrl(), Ways::new)))
          .thenAccept(
              ways -> {
                JsonNode json = Mappings.toJson(PaymentRequired.of(why, resource, ways.offers()));
                response.getHeaders().put(X402.REQUIRED, X402.encode(json));
                if (PricePage.isWantedBy(priced)) {
                  setup.pages().allow(request.getHeaders(), response.getHeaders());
                  PricePage.send(
                      setup, priced, origin, ways.walletUrl().orElse(null), response, done);
                } else {
                  reply(X402.PAYMENT_REQUIRED, json);
                }
              });
    }

    private void askToRetry(String why) {
      response.getHeaders().put("Retry-After", 1);
      reply(HttpStatus.SERVICE_UNAVAILABLE_503, new ErrorBody(why).toJson());
    }

    private void reply(int status, JsonNode body) {
      setup.pages().allow(request.getHeaders(), response.getHeaders());
      EarlyReply.send(request, response, status, body + "\n", done);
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
