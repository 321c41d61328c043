package io.sluice;

import io.sluice.hub.buyer.Buyer;
import io.sluice.hub.buyer.PurchaseLimits;
import io.sluice.hub.buyer.SpendingBudget;
import io.sluice.hub.json.Errors;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.paste.Pasted;
import io.sluice.rpc.RpcException;
import io.sluice.wire.bus.PeerAddress;
import java.io.IOException;
import java.net.Authenticator;
import java.net.CookieHandler;
import java.net.ProxySelector;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandler;
import java.net.http.HttpResponse.PushPromiseHandler;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLParameters;
import org.jspecify.annotations.Nullable;

/**
 * An {@link HttpClient} that pays a Sluice paywall through a peer. {@link Peer#paying} makes one.
 *
 * <p>A request that it will not or cannot pay for fails with an {@link IOException} whose cause is
 * an {@link RpcException}. A request's body is sent twice, so its publisher must allow that.
 */
public final class PayingClient extends HttpClient implements AutoCloseable {
  private final Peer peer;
  private final HttpClient http;
  private final Money maxPrice;
  private final PurchaseLimits limits;
  private final SpendingBudget budget;
  private final Buyer buyer;

  PayingClient(Peer peer, HttpClient http, Money maxPrice, Money budget) {
    this(
        peer,
        http,
        maxPrice,
        new PurchaseLimits(
            maxPrice.chainId(),
            maxPrice.token(),
            maxPrice.unit(),
            maxPrice.amount(),
            null,
            null,
            null),
        new SpendingBudget(budget.inAssetOf(maxPrice)));
  }

  private PayingClient(
      Peer peer, HttpClient http, Money maxPrice, PurchaseLimits limits, SpendingBudget budget) {
    this.peer = peer;
    this.http = http;
    this.maxPrice = maxPrice;
    this.limits = limits;
    this.budget = budget;
    this.buyer = new Buyer(http, peer.api(), peer.scheduler(), peer.directory(), limits, budget);
    peer.tabs.watch(buyer);
  }

  /**
   * Returns a client with the same budget that lets hubs charge this much for a request, and not
   * 1%.
   */
  public PayingClient withMaxFee(Money fee) {
    return with(limits.withMaxFee(fee.inAssetOf(maxPrice)));
  }

  /** Returns a client with the same budget that deposits this much when a channel falls short. */
  public PayingClient withTopUp(Money amount) {
    return with(limits.withTopUp(amount.inAssetOf(maxPrice), null));
  }

  /**
   * Returns one that also opens a channel with {@code 0xADDRESS@host:port} when none leads to the
   * payee.
   */
  public PayingClient withTopUp(Money amount, String hub) {
    return with(limits.withTopUp(amount.inAssetOf(maxPrice), PeerAddress.parse(Pasted.word(hub))));
  }

  /**
   * Returns a client with the same budget that lets a seller hold at most this much in advance, and
   * opens a tab at the first request. Zero turns tabs off. By default the cap is 10,000 times the
   * highest price.
   */
  public PayingClient withMaxTab(Money cap) {
    return with(limits.withMaxTab(cap.inAssetOf(maxPrice)));
  }

  /**
   * Closes this client's tabs, so that what is left comes back. Closing the peer does that too. The
   * wrapped client stays open.
   */
  @Override
  public void close() {
    peer.tabs.close(buyer);
  }

  /** Returns how much of the budget is gone, with fees, payments under way, and what tabs hold. */
  public Money spent() {
    return new Money(maxPrice.chainId(), maxPrice.token(), maxPrice.unit(), budget.spent());
  }

  @Override
  public <T> HttpResponse<T> send(HttpRequest request, BodyHandler<T> handler)
      throws IOException, InterruptedException {
    try {
      return buyer.send(request, handler);
    } catch (RefusedException | RpcException e) {
      throw new IOException("the request was not paid for: " + e.getMessage(), Errors.of(e));
    }
  }

  @Override
  public <T> CompletableFuture<HttpResponse<T>> sendAsync(
      HttpRequest request, BodyHandler<T> handler) {
    return CompletableFuture.supplyAsync(
        () -> {
          try {
            return send(request, handler);
          } catch (IOException | InterruptedException e) {
            throw new CompletionException(e);
          }
        },
        peer.threads());
  }

  /** Sends a request, and takes none of the server's pushes. */
  @Override
  public <T> CompletableFuture<HttpResponse<T>> sendAsync(
      HttpRequest request, BodyHandler<T> handler, @Nullable PushPromiseHandler<T> pushes) {
    return sendAsync(request, handler);
  }

  @Override
  public Optional<CookieHandler> cookieHandler() {
    return http.cookieHandler();
  }

  @Override
  public Optional<Duration> connectTimeout() {
    return http.connectTimeout();
  }

  @Override
  public Redirect followRedirects() {
    return http.followRedirects();
  }

  @Override
  public Optional<ProxySelector> proxy() {
    return http.proxy();
  }

  @Override
  public SSLContext sslContext() {
    return http.sslContext();
  }

  @Override
  public SSLParameters sslParameters() {
    return http.sslParameters();
  }

  @Override
  public Optional<Authenticator> authenticator() {
    return http.authenticator();
  }

  @Override
  public HttpClient.Version version() {
    return http.version();
  }

  @Override
  public Optional<Executor> executor() {
    return http.executor();
  }

  private PayingClient with(PurchaseLimits changed) {
    return new PayingClient(peer, http, maxPrice, changed, budget);
  }
}
