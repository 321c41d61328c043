package io.sluice.hub.buyer;

import io.sluice.hub.channel.Polling;
import io.sluice.hub.paywall.X402;
import java.io.IOException;
import java.net.http.HttpClient;
import java.net.http.HttpHeaders;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandler;
import java.net.http.HttpResponse.BodySubscriber;
import java.net.http.HttpResponse.BodySubscribers;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Flow;

/** Makes HTTP requests, and pays at most once for each. Any number of threads may use it. */
public final class Buyer {
  private static final int TRIES = 3;
  private static final Duration BETWEEN_TRIES = Duration.ofMillis(500);
  private static final int TOO_MANY_REQUESTS = 429;
  private static final int SERVER_ERROR = 500;

  private final HttpClient http;
  private final Till till;
  private final Path home;

  public Buyer(HttpClient http, NodeCalls node, Path home, Allowance allowance, Budget budget) {
    this.http = http;
    this.till = new Till(node, allowance, budget);
    this.home = home;
  }

  /**
   * A payment that it will not or cannot make is a {@link
   * io.sluice.protocol.failure.RefusedException}.
   */
  public <T> HttpResponse<T> send(HttpRequest request, BodyHandler<T> handler)
      throws IOException, InterruptedException {
    HttpResponse<T> first =
        http.send(
            request,
            answer ->
                Purchase.offeredIn(answer.statusCode(), answer.headers()).isEmpty()
                    ? handler.apply(answer)
                    : discarding());
    List<Purchase> offered = Purchase.offeredIn(first.statusCode(), first.headers());
    if (offered.isEmpty()) {
      return first;
    }
    // After a redirect it is the last request that has the price.
    HttpRequest priced = first.previousResponse().isEmpty() ? request : first.request();
    KeptPurchases kept = new KeptPurchases(home, priced);
    Optional<Till.Paid> earlier = kept.take().flatMap(purchase -> till.resume(purchase, kept));
    if (earlier.isPresent()) {
      HttpResponse<T> answer =
          present(
              priced,
              earlier.get(),
              kept,
              head ->
                  head.statusCode() == X402.PAYMENT_REQUIRED ? discarding() : handler.apply(head));
      if (answer.statusCode() != X402.PAYMENT_REQUIRED) {
        return answer;
      }
    }
    return present(priced, till.pay(offered, kept), kept, handler);
  }

  /**
   * Whether the answer to a paid request says that the payment has bought nothing, and is still
   * good.
   */
  public static boolean isUnspent(int status, HttpHeaders headers) {
    return (status >= SERVER_ERROR || status == TOO_MANY_REQUESTS)
        && headers
            .firstValue(X402.RESPONSE)
            .flatMap(X402::decode)
            .filter(outcome -> outcome.path("success").asBoolean())
            .isEmpty();
  }

  private <T> HttpResponse<T> present(
      HttpRequest request, Till.Paid paid, KeptPurchases kept, BodyHandler<T> handler)
      throws IOException, InterruptedException {
    HttpRequest proven =
        HttpRequest.newBuilder(request, (name, value) -> true)
            .setHeader(X402.SIGNATURE, paid.purchase().proof(paid.payment()))
            .build();
    Runnable keep = () -> kept.keep(paid.purchase());
    // Only the caller knows whether another kind of request may be made twice.
    int triesLeft = request.method().matches("GET|HEAD") ? TRIES : 1;
    try {
      while (true) {
        boolean last = --triesLeft == 0;
        HttpResponse<T> answer =
            http.send(
                proven,
                head ->
                    !last && isUnspent(head.statusCode(), head.headers())
                        ? discarding()
                        : new Watched<>(handler.apply(head), keep));
        if (!isUnspent(answer.statusCode(), answer.headers())) {
          kept.drop(paid.purchase());
          return answer;
        }
        if (last) {
          keep.run();
          return answer;
        }
        Polling.pause(BETWEEN_TRIES);
      }
    } catch (IOException | InterruptedException | RuntimeException e) {
      keep.run();
      throw e;
    }
  }

  @SuppressWarnings("NullAway") // The caller never sees this body.
  private static <T> BodySubscriber<T> discarding() {
    return BodySubscribers.replacing(null);
  }

  /** A streamed body can break off after the call has returned. */
  private record Watched<T>(BodySubscriber<T> body, Runnable onBreak) implements BodySubscriber<T> {
    @Override
    public CompletionStage<T> getBody() {
      return body.getBody();
    }

    @Override
    public void onSubscribe(Flow.Subscription subscription) {
      body.onSubscribe(subscription);
    }

    @Override
    public void onNext(List<ByteBuffer> bytes) {
      body.onNext(bytes);
    }

    @Override
    public void onError(Throwable error) {
      onBreak.run();
      body.onError(error);
    }

    @Override
    public void onComplete() {
      body.onComplete();
    }
  }
}
