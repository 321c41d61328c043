package io.sluice.hub.buyer;

import io.sluice.hub.client.ApiClient;
import io.sluice.hub.time.Backoff;
import io.sluice.hub.time.Scheduler;
import io.sluice.hub.x402.Redirects;
import io.sluice.hub.x402.X402;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpHeaders;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandler;
import java.net.http.HttpResponse.BodySubscriber;
import java.net.http.HttpResponse.BodySubscribers;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** Makes HTTP requests, and pays at most once for each. Any number of threads may use it. */
public final class Buyer {
  private static final Backoff TRIES = Backoff.steady(3, Duration.ofMillis(500));
  private static final int MOST_KEPT_PROOFS_TRIED = 3;
  private static final int TOO_MANY_REQUESTS = 429;
  private static final int SERVER_ERROR = 500;

  private final HttpClient http;
  private final PurchasePayer payer;
  private final Scheduler scheduler;
  private final Path home;

  /** It makes only blocking calls to the node. */
  public Buyer(
      HttpClient http,
      ApiClient node,
      Scheduler scheduler,
      Path home,
      PurchaseLimits limits,
      SpendingBudget budget) {
    this.http = http;
    this.payer = new PurchasePayer(node, limits, budget);
    this.scheduler = scheduler;
    this.home = home;
  }

  /**
   * Sends a request, and again with a proof if it has a price. It uses a kept payment before it
   * makes a new one. A payment that it will not or cannot make throws a {@link
   * io.sluice.protocol.failure.RefusedException}.
   */
  public <T> HttpResponse<T> send(HttpRequest request, BodyHandler<T> handler)
      throws IOException, InterruptedException {
    HttpResponse<T> answer = http.send(request, unlessPriced(handler));
    HttpRequest priced = request;
    for (int tried = 0; ; tried++) {
      List<Purchase> offered = Purchase.offeredIn(answer.statusCode(), answer.headers());
      if (offered.isEmpty()) {
        return answer;
      }
      // After a redirect it is the last request that has the price.
      priced = answer.previousResponse().isEmpty() ? priced : answer.request();
      KeptPurchases kept = new KeptPurchases(home, priced);
      Optional<PurchasePayer.Paid> earlier =
          tried < MOST_KEPT_PROOFS_TRIED ? resume(kept) : Optional.empty();
      if (earlier.isEmpty()) {
        return sendPaid(priced, payer.pay(offered, kept), kept, handler);
      }
      answer = sendPaid(priced, earlier.get(), kept, unlessPriced(handler));
    }
  }

  /**
   * Follows a paid request's redirect within its origin, with the same payment. Empty for any other
   * answer.
   */
  public <T> Optional<HttpResponse<T>> follow(HttpResponse<?> answer, BodyHandler<T> handler)
      throws IOException, InterruptedException {
    Optional<HttpRequest> next = isPaymentKept(answer) ? redirectIn(answer) : Optional.empty();
    if (next.isEmpty()) {
      return Optional.empty();
    }
    KeptPurchases kept = new KeptPurchases(home, next.get());
    Optional<PurchasePayer.Paid> paid = resume(kept);
    return paid.isEmpty()
        ? Optional.empty()
        : Optional.of(sendPaid(next.get(), paid.get(), kept, handler));
  }

  /** Whether this is the answer to a paid request, and the payment is kept for the next try. */
  public static boolean isPaymentKept(HttpResponse<?> answer) {
    return answer.request().headers().firstValue(X402.SIGNATURE).isPresent()
        && ProofState.after(answer) == ProofState.GOOD;
  }

  private Optional<PurchasePayer.Paid> resume(KeptPurchases kept) throws IOException {
    return kept.take().flatMap(purchase -> payer.resume(purchase, kept));
  }

  private <T> HttpResponse<T> sendPaid(
      HttpRequest request, PurchasePayer.Paid paid, KeptPurchases kept, BodyHandler<T> handler)
      throws IOException, InterruptedException {
    Purchase purchase = paid.purchase();
    HttpRequest withProof =
        HttpRequest.newBuilder(request, (name, value) -> true)
            .setHeader(X402.SIGNATURE, purchase.proofHeader(paid.preImage()))
            .build();
    CompletableFuture<Boolean> bodyIsWhole = new CompletableFuture<>();
    HttpResponse<T> answer;
    try {
      answer =
          sendWithRetries(withProof, head -> new WatchedBody<>(handler.apply(head), bodyIsWhole));
    } catch (IOException | InterruptedException | RuntimeException e) {
      kept.keep(purchase);
      throw e;
    }
    ProofState state = ProofState.after(answer);
    if (state == ProofState.GOOD) {
      kept.keep(purchase);
      redirectIn(answer).ifPresent(next -> new KeptPurchases(home, next).keep(purchase));
    } else {
      // A body that breaks off leaves the proof good, even after a receipt in the headers.
      scheduler
          .background()
          .watch(
              "keeping a purchase",
              bodyIsWhole.thenAccept(
                  whole -> {
                    if (!whole) {
                      kept.keep(purchase);
                    } else if (state == ProofState.SPENT) {
                      kept.dropForAllRequests(purchase);
                    } else {
                      kept.drop(purchase);
                    }
                  }));
    }
    return answer;
  }

  private <T> HttpResponse<T> sendWithRetries(HttpRequest withProof, BodyHandler<T> handler)
      throws IOException, InterruptedException {
    // Only the caller knows whether another kind of request may be made twice.
    int tries = withProof.method().matches("GET|HEAD") ? TRIES.tries() : 1;
    for (int number = 1; number < tries; number++) {
      HttpResponse<T> answer =
          http.send(
              withProof,
              head ->
                  isWorthRetrying(head.statusCode(), head.headers())
                      ? discarding()
                      : handler.apply(head));
      if (!isWorthRetrying(answer.statusCode(), answer.headers())) {
        return answer;
      }
      scheduler.pause(TRIES.pauseAfter(number));
    }
    return http.send(withProof, handler);
  }

  private static boolean isWorthRetrying(int status, HttpHeaders headers) {
    return (status >= SERVER_ERROR || status == TOO_MANY_REQUESTS)
        && ProofState.after(status, headers) == ProofState.GOOD;
  }

  /** The request that a redirect asks for, unless that would take the proof to another origin. */
  private static Optional<HttpRequest> redirectIn(HttpResponse<?> answer) {
    HttpRequest request = answer.request();
    Optional<String> method = Redirects.methodAfter(answer.statusCode(), request.method());
    Optional<String> location = answer.headers().firstValue("Location");
    if (method.isEmpty() || location.isEmpty()) {
      return Optional.empty();
    }
    URI target;
    try {
      target = request.uri().resolve(location.get());
    } catch (IllegalArgumentException malformed) {
      return Optional.empty();
    }
    if (!request.uri().getScheme().equalsIgnoreCase(target.getScheme())
        || !request.uri().getRawAuthority().equalsIgnoreCase(target.getRawAuthority())) {
      return Optional.empty();
    }
    HttpRequest.Builder next = HttpRequest.newBuilder(request, (name, value) -> true).uri(target);
    return Optional.of((method.get().equals(request.method()) ? next : next.GET()).build());
  }

  /** Discards the body of a 402 that the buyer will pay, and hands any other to the handler. */
  private static <T> BodyHandler<T> unlessPriced(BodyHandler<T> handler) {
    return head ->
        Purchase.offeredIn(head.statusCode(), head.headers()).isEmpty()
            ? handler.apply(head)
            : discarding();
  }

  @SuppressWarnings("NullAway") // The caller never sees this body.
  private static <T> BodySubscriber<T> discarding() {
    return BodySubscribers.replacing(null);
  }
}
