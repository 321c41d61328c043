package io.sluice.hub.buyer;

import io.sluice.hub.client.ApiClient;
import io.sluice.hub.time.Backoff;
import io.sluice.hub.time.Scheduler;
import io.sluice.hub.x402.Redirects;
import io.sluice.hub.x402.TabReceipt;
import io.sluice.hub.x402.X402;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.value.Amount;
import java.io.IOException;
import java.io.InputStream;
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
  private static final int MOST_TRIES_ON_TABS = 12;
  private static final int MOST_REDIRECTS = 10;

  /** A redirect may be sold, and so may its target. A longer chain would multiply the price. */
  private static final int MOST_PAID_IN_A_CHAIN = 2;

  private static final int TOO_MANY_REQUESTS = 429;
  private static final int SERVER_ERROR = 500;

  private final HttpClient http;
  private final PurchasePayer payer;
  private final Scheduler scheduler;
  private final Path home;
  private final TabRequests tabs;
  private volatile Runnable tabListener = () -> {};

  /** It makes only blocking calls to the node. */
  public Buyer(
      HttpClient http,
      ApiClient node,
      Scheduler scheduler,
      Path home,
      PurchaseLimits limits,
      SpendingBudget budget) {
    this.http = http;
    TopUps topUps = new TopUps(node, limits);
    this.payer = new PurchasePayer(node, limits, budget, topUps);
    this.tabs =
        new TabRequests(
            new BuyerParts(
                http, node, scheduler, home, limits, budget, topUps, () -> tabListener.run()));
    this.scheduler = scheduler;
    this.home = home;
  }

  /**
   * Sends a request on its seller's tab, or else again with a proof if it has a price. It uses a
   * kept payment before it makes a new one. A payment that it will not or cannot make throws a
   * {@link io.sluice.protocol.failure.RefusedException}.
   */
  public <T> HttpResponse<T> send(HttpRequest request, BodyHandler<T> handler)
      throws IOException, InterruptedException {
    long began = scheduler.nanoTime();
    Optional<TabRequests.Sent<T>> onTab =
        sendOnTab(request, handler, first -> tabs.sendFirst(request, began, first));
    HttpResponse<T> answer =
        onTab.isPresent() ? onTab.get().answer() : http.send(request, unlessPriced(handler));
    HttpRequest priced = request;
    int proofsTried = 0;
    int triesOnTabs = 0;
    int paidSteps = 0;
    while (true) {
      List<Purchase> offered = Purchase.offeredIn(answer.statusCode(), answer.headers());
      List<TabRequests.Offered> tabOffers =
          TabRequests.Offered.in(answer.statusCode(), answer.headers());
      if (offered.isEmpty() && tabOffers.isEmpty()) {
        return answer;
      }
      if (onTab.isPresent()
          && onTab.get().mayHaveCost()
          && (answer.previousResponse().isEmpty() || ++paidSteps == MOST_PAID_IN_A_CHAIN)) {
        throw notRepeated();
      }
      // After a redirect it is the last request that has the price.
      HttpRequest next =
          answer.previousResponse().isEmpty() ? priced : withoutPayment(answer.request());
      priced = next;
      boolean mayUseTab =
          (onTab.isEmpty() || tabs.onRefusal(onTab.get(), tabOffers))
              && triesOnTabs++ < MOST_TRIES_ON_TABS;
      KeptPurchases kept = new KeptPurchases(home, next);
      Optional<PurchasePayer.Paid> earlier =
          proofsTried < MOST_KEPT_PROOFS_TRIED ? resume(kept) : Optional.empty();
      onTab =
          earlier.isEmpty() && mayUseTab
              ? sendOnTab(next, handler, first -> tabs.sendPriced(next, tabOffers, began, first))
              : Optional.empty();
      if (onTab.isPresent()) {
        answer = onTab.get().answer();
      } else if (earlier.isPresent()) {
        proofsTried++;
        answer = sendPaid(next, earlier.get(), kept, unlessPriced(handler));
      } else if (offered.isEmpty()) {
        throw Reason.LIMIT_EXCEEDED.exception(
            "the server sells only by tab, and the limits allow none for this request");
      } else {
        tabs.requireFixedPrice(tabOffers);
        return sendPaid(next, payer.pay(offered, kept), kept, handler);
      }
    }
  }

  /** The same, and follows a paid request's redirects within its origin. */
  public HttpResponse<InputStream> sendAndFollow(HttpRequest request)
      throws IOException, InterruptedException {
    HttpResponse<InputStream> answer = send(request, HttpResponse.BodyHandlers.ofInputStream());
    int paidSteps = 0;
    for (int followed = 0; followed < MOST_REDIRECTS; followed++) {
      if (TabRequests.mayHaveCost(answer) && ++paidSteps == MOST_PAID_IN_A_CHAIN) {
        break;
      }
      Optional<HttpResponse<InputStream>> next =
          follow(answer, HttpResponse.BodyHandlers.ofInputStream());
      if (next.isEmpty()) {
        break;
      }
      answer.body().close();
      answer = next.get();
    }
    return answer;
  }

  /** Says that these are all the requests to come, so that no tab is larger than they need. */
  public void announce(List<HttpRequest> requests) {
    tabs.announce(requests);
  }

  /**
   * Runs this whenever the buyer has a tab, which someone should close in the end. It must not
   * block.
   */
  public void whenHoldingTab(Runnable listener) {
    tabListener = listener;
  }

  /**
   * Closes the tabs, and waits a moment for their rests. A later request may open another.
   *
   * @return what was left in them, and has not been seen to come back
   */
  public Amount closeTabs() {
    try {
      return tabs.closeAll();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return Amount.ZERO;
    }
  }

  /**
   * Follows a paid request's redirect within its origin, with the same payment. Empty for any other
   * answer.
   */
  private <T> Optional<HttpResponse<T>> follow(HttpResponse<?> answer, BodyHandler<T> handler)
      throws IOException, InterruptedException {
    if (TabRequests.carriesVoucher(answer.request())) {
      // A free route gives no receipt.
      Optional<HttpRequest> target =
          TabReceipt.in(answer.headers()).flatMap(paid -> redirectIn(answer));
      return target.isEmpty()
          ? Optional.empty()
          : Optional.of(send(withoutPayment(target.get()), handler));
    }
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
        && !TabRequests.carriesVoucher(answer.request())
        && ProofState.after(answer) == ProofState.GOOD;
  }

  /** Tries again as {@link #sendWithRetries} does, each time with a new counter. */
  private <T> Optional<TabRequests.Sent<T>> sendOnTab(
      HttpRequest request, BodyHandler<T> handler, FirstTry<T> first)
      throws IOException, InterruptedException {
    int tries = request.method().matches("GET|HEAD") ? TRIES.tries() : 1;
    BodyHandler<T> last = unlessPriced(handler);
    BodyHandler<T> earlier =
        head ->
            isWorthRetryingOnTab(head.statusCode(), head.headers())
                ? discarding()
                : last.apply(head);
    Optional<TabRequests.Sent<T>> sent = first.send(tries > 1 ? earlier : last);
    for (int number = 1; number < tries && sent.isPresent(); number++) {
      HttpResponse<T> answer = sent.get().answer();
      if (!isWorthRetryingOnTab(answer.statusCode(), answer.headers())) {
        break;
      } else if (sent.get().mayHaveCost()) {
        throw notRepeated();
      }
      scheduler.pause(TRIES.pauseAfter(number));
      sent = tabs.sendAgain(sent.get(), request, number + 1 < tries ? earlier : last);
    }
    return sent;
  }

  private interface FirstTry<T> {
    Optional<TabRequests.Sent<T>> send(BodyHandler<T> handler)
        throws IOException, InterruptedException;
  }

  /** Only if the seller says that the try has cost nothing. */
  private static boolean isWorthRetryingOnTab(int status, HttpHeaders headers) {
    return (status >= SERVER_ERROR || status == TOO_MANY_REQUESTS)
        && ProofState.isSaidToBeGood(headers);
  }

  private static IOException notRepeated() {
    return new IOException(
        "the seller may have charged for this request without answering it, so it is not sent again");
  }

  private static HttpRequest withoutPayment(HttpRequest request) {
    return HttpRequest.newBuilder(request, (name, value) -> !name.equalsIgnoreCase(X402.SIGNATURE))
        .build();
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
                && TabRequests.Offered.in(head.statusCode(), head.headers()).isEmpty()
            ? handler.apply(head)
            : discarding();
  }

  @SuppressWarnings("NullAway") // The caller never sees this body.
  private static <T> BodySubscriber<T> discarding() {
    return BodySubscribers.replacing(null);
  }
}
