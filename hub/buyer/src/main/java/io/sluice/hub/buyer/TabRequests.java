package io.sluice.hub.buyer;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.hub.x402.PaymentRequired;
import io.sluice.hub.x402.RequestPath;
import io.sluice.hub.x402.TabOffer;
import io.sluice.hub.x402.TabReceipt;
import io.sluice.hub.x402.TabVoucher;
import io.sluice.hub.x402.X402;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.value.Amount;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpHeaders;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandler;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** Sends a buyer's requests on tabs, of which it has one for each origin. */
final class TabRequests {
  private static final int MOST_IDLE_SELLERS = 1_000;
  private static final int SERVER_ERROR = 500;

  private final BuyerParts parts;
  private final Map<String, SellerAccount> sellers = new ConcurrentHashMap<>();

  /** For each origin, the requests that have yet to begin. Empty unless the caller knows them. */
  private final Map<String, AtomicLong> announced = new ConcurrentHashMap<>();

  /** The entry of our scheme in a 402. */
  record Offered(ObjectNode entry, TabOffer offer, @Nullable ObjectNode resource) {
    /** There is none in a 402 that comes from the service behind the paywall. */
    static List<Offered> in(int status, HttpHeaders headers) {
      if (status != X402.PAYMENT_REQUIRED || ProofState.isSaidToBeGood(headers)) {
        return List.of();
      }
      return headers
          .firstValue(X402.REQUIRED)
          .flatMap(header -> X402.decode(header, PaymentRequired.class))
          .stream()
          .flatMap(
              required ->
                  required.accepts().stream()
                      .flatMap(
                          entry ->
                              TabOffer.in(entry)
                                  .map(offer -> new Offered(entry, offer, required.resource()))
                                  .stream()))
          .toList();
    }
  }

  /**
   * A try on a tab, and its answer.
   *
   * @param began when the request's first try did, in nanoseconds
   */
  record Sent<T>(
      HttpResponse<T> answer,
      SellerAccount seller,
      BuyersTab tab,
      long began,
      boolean mayHaveCost) {}

  TabRequests(BuyerParts parts) {
    this.parts = parts;
  }

  static boolean carriesVoucher(HttpRequest request) {
    return request
        .headers()
        .firstValue(X402.SIGNATURE)
        .flatMap(X402::decode)
        .flatMap(TabVoucher::in)
        .isPresent();
  }

  /** Whether this answer lets its seller charge a tab. */
  static boolean mayHaveCost(HttpResponse<?> answer) {
    return !Amount.ZERO.equals(
        costOf(answer.statusCode(), TabReceipt.in(answer.headers()).orElse(null)));
  }

  void announce(List<HttpRequest> requests) {
    requests.forEach(
        request ->
            announced
                .computeIfAbsent(originOf(request.uri()), first -> new AtomicLong())
                .incrementAndGet());
  }

  /** The first try of a request. Empty unless its seller has an open tab. */
  <T> Optional<Sent<T>> sendFirst(HttpRequest request, long began, BodyHandler<T> handler)
      throws IOException, InterruptedException {
    String origin = originOf(request.uri());
    AtomicLong toCome = announced.get(origin);
    if (toCome != null) {
      toCome.updateAndGet(count -> Math.max(0, count - 1));
    }
    SellerAccount seller = sellers.get(origin);
    return seller == null ? Optional.empty() : send(seller, request, null, began, handler);
  }

  /** A further try, after one that was not charged. */
  <T> Optional<Sent<T>> sendAgain(Sent<T> before, HttpRequest request, BodyHandler<T> handler)
      throws IOException, InterruptedException {
    return send(before.seller(), request, null, before.began(), handler);
  }

  /** The try after a 402. Empty if a tab is not the way to pay for it. */
  <T> Optional<Sent<T>> sendPriced(
      HttpRequest request, List<Offered> offers, long began, BodyHandler<T> handler)
      throws IOException, InterruptedException {
    Offered offered = withinLimits(offers).orElse(null);
    SellerAccount seller =
        offered == null || parts.limits().tabCap().isZero()
            ? null
            : sellerOf(request.uri(), offered);
    return seller != null
            && offered != null
            && seller.onOffer(offered.entry(), offered.offer(), toCome(request.uri()))
        ? send(seller, request, offered.offer().amount(), began, handler)
        : Optional.empty();
  }

  /** A single payment is spent whole, so it pays a metered route only if the cap rules tabs out. */
  void requireFixedPrice(List<Offered> offers) {
    if (withinLimits(offers)
        .map(Offered::offer)
        .filter(offer -> offer.isMetered() && !offer.amount().exceeds(parts.limits().tabCap()))
        .isPresent()) {
      throw Reason.LIMIT_EXCEEDED.exception(
          "this request is priced by use, and no tab can pay for it; with a cap of 0 on tabs it costs its whole price");
    }
  }

  /** Acts on a 402 for a try on a tab. False if another try on a tab would fare no better. */
  boolean onRefusal(Sent<?> sent, List<Offered> offers) throws InterruptedException {
    HttpResponse<?> answer = sent.answer();
    if (answer.previousResponse().isPresent()
        || offers.stream().noneMatch(one -> one.offer().hasSellerOf(sent.seller().offer()))) {
      return true;
    }
    switch (TabReceipt.in(answer.headers()).map(TabReceipt::errorReason).orElse("")) {
      case TabReceipt.TAB_CLOSED -> sent.seller().end(sent.tab(), SellerAccount.Ending.EARLY);
      case TabReceipt.INVALID_PROOF -> {
        sent.seller().onWrongMac(sent.tab());
        return false;
      }
      default -> {}
    }
    return true;
  }

  /** Returns what was left in tabs, and has yet to come back. */
  Amount closeAll() throws InterruptedException {
    Amount awaited = Amount.ZERO;
    for (SellerAccount seller : sellers.values()) {
      seller.close();
      awaited = awaited.plus(seller.rests().awaited());
    }
    return awaited;
  }

  private Optional<Offered> withinLimits(List<Offered> offers) {
    PurchaseLimits limits = parts.limits();
    return offers.stream()
        .filter(
            one ->
                one.offer().network().equals(X402.network(limits.chainId()))
                    && one.offer().asset().equals(limits.token()))
        .filter(one -> !one.offer().amount().exceeds(limits.maxPrice()))
        .findFirst();
  }

  private <T> Optional<Sent<T>> send(
      SellerAccount seller,
      HttpRequest request,
      @Nullable Amount price,
      long began,
      BodyHandler<T> handler)
      throws IOException, InterruptedException {
    String target = targetOf(request.uri());
    SellerAccount.Use use =
        target.startsWith(seller.prefix + "/")
            ? seller.take(price, toCome(request.uri()), began).orElse(null)
            : null;
    if (use == null) {
      return Optional.empty();
    }
    CompletableFuture<Boolean> bodyEnded = new CompletableFuture<>();
    HttpResponse<T> answer;
    try {
      TabVoucher voucher =
          TabVoucher.of(
              use.tab().key,
              use.counter(),
              use.counted().limit(),
              request.method(),
              target.substring(seller.prefix.length()));
      answer =
          parts
              .http()
              .send(
                  HttpRequest.newBuilder(request, (name, value) -> true)
                      .setHeader(X402.SIGNATURE, voucher.header(use.offerText()))
                      .build(),
                  head -> new WatchedBody<>(handler.apply(head), bodyEnded));
    } catch (IOException | InterruptedException | RuntimeException e) {
      seller.onEnd(use, null);
      throw e;
    }
    // After a redirect it is the first request that the voucher was for.
    HttpResponse<?> first = answer;
    while (first.previousResponse().isPresent()) {
      first = first.previousResponse().get();
    }
    Optional<TabReceipt> receipt = TabReceipt.in(first.headers());
    receipt.ifPresent(known -> seller.onReceipt(use, known));
    Amount cost = costOf(first.statusCode(), receipt.orElse(null));
    if (cost == null) {
      // The seller keeps the price reserved for as long as a stream lasts.
      parts
          .scheduler()
          .background()
          .watch("counting a request", bodyEnded.thenRun(() -> seller.onEnd(use, null)));
    } else {
      seller.onEnd(use, cost);
    }
    return Optional.of(new Sent<>(answer, seller, use.tab(), began, !Amount.ZERO.equals(cost)));
  }

  /** Null if it may be anything up to the limit. */
  private static @Nullable Amount costOf(int status, @Nullable TabReceipt receipt) {
    if (receipt == null) {
      return status < SERVER_ERROR ? Amount.ZERO : null;
    } else if (receipt.success()) {
      return receipt.amount();
    }
    return TabReceipt.COUNTER_USED.equals(receipt.errorReason()) ? null : Amount.ZERO;
  }

  /** Null if the origin's tab is with another seller, or the paywall sees quite another path. */
  private @Nullable SellerAccount sellerOf(URI uri, Offered offered) {
    String prefix = prefixOf(uri, offered.resource());
    if (prefix == null) {
      return null;
    }
    if (sellers.size() > MOST_IDLE_SELLERS) {
      sellers
          .values()
          .removeIf(one -> one.isIdle() && one.tab() == null && one.rests().total().isZero());
    }
    String origin = originOf(uri);
    SellerAccount seller =
        sellers.compute(
            origin,
            (same, known) -> {
              if (known != null && (isSame(known, prefix, offered) || !known.isIdle())) {
                return known;
              } else if (known != null) {
                Optional.ofNullable(known.tab())
                    .ifPresent(tab -> known.end(tab, SellerAccount.Ending.AS_EXPECTED));
              }
              UnreturnedRests rests = known == null ? new UnreturnedRests(parts) : known.rests();
              return new SellerAccount(
                  parts, origin, prefix, uri, offered.entry(), offered.offer(), rests);
            });
    return isSame(seller, prefix, offered) ? seller : null;
  }

  private static boolean isSame(SellerAccount seller, String prefix, Offered offered) {
    return seller.prefix.equals(prefix) && seller.offer().hasSellerOf(offered.offer());
  }

  private static @Nullable String prefixOf(URI asked, @Nullable ObjectNode resource) {
    String url = resource == null ? "" : resource.path("url").asText("");
    String seen = url.replaceFirst("^[^/]*//[^/]*", "").replaceFirst("\\?.*", "");
    try {
      String path = RequestPath.parse(targetOf(asked).replaceFirst("\\?.*", "")).toString();
      String end = seen.startsWith("/") ? RequestPath.parse(seen).toString() : path;
      return path.endsWith(end) ? path.substring(0, path.length() - end.length()) : null;
    } catch (IllegalArgumentException neverServed) {
      return null;
    }
  }

  private long toCome(URI uri) {
    AtomicLong count = announced.isEmpty() ? null : announced.get(originOf(uri));
    return count == null ? -1 : count.get();
  }

  private static String originOf(URI uri) {
    return uri.getScheme() + "://" + uri.getRawAuthority();
  }

  /** As Java's client writes it in the request line. */
  private static String targetOf(URI uri) {
    String ascii = uri.toASCIIString();
    URI sent = ascii.equals(uri.toString()) ? uri : URI.create(ascii);
    String path = sent.getRawPath();
    String query = sent.getRawQuery();
    return (path == null || path.isEmpty() ? "/" : path)
        + (query == null || query.isEmpty() ? "" : "?" + query);
  }
}
