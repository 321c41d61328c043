package io.sluice.hub.paywall;

import io.sluice.hub.http.Client;
import io.sluice.hub.http.HttpRefusal;
import io.sluice.hub.time.BackgroundWork;
import io.sluice.hub.x402.Redirects;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.TimeoutException;
import java.util.regex.Pattern;
import org.eclipse.jetty.client.HttpClient;
import org.eclipse.jetty.client.transport.HttpClientTransportOverHTTP;
import org.eclipse.jetty.http.HttpField;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.http.HttpStatus;
import org.eclipse.jetty.http.HttpURI;
import org.eclipse.jetty.io.Content;
import org.eclipse.jetty.io.EofException;
import org.eclipse.jetty.proxy.ProxyHandler;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.util.Callback;
import org.jspecify.annotations.Nullable;

/** Streams a request to the upstream, and its answer back. */
final class Forwarder extends ProxyHandler {
  /**
   * For paid requests, and as many for free ones. {@link PaymentHandler} lets no more requests
   * through, so hardly any waits for a connection.
   */
  static final int MAX_CONNECTIONS = 1_024;

  /** Jetty gives each tag connections and a queue of its own, which keeps paid and free apart. */
  private static final String PAID_TAG = "paid";

  private static final String FREE_TAG = "free";
  private static final String TARGET = Forwarder.class.getName();

  /**
   * The headers that the upstream never gets: the proof, and those that make some servers serve
   * another path than the one that was priced.
   */
  private static final Pattern WITHHELD_HEADERS =
      Pattern.compile(
          "payment.signature|sluice.(payment|tab|charge)|(x.)?(script.name|path.info)|x.(original|rewrite|forwarded).(ur[il]|path|prefix)");

  private final Paywall.Setup setup;
  private final BackgroundWork background;
  private final OutageLog outages =
      new OutageLog(Forwarder.class, "The upstream", "gave no answer");

  Forwarder(Paywall.Setup setup, BackgroundWork background) {
    this.background = background;
    this.setup = setup;
    setViaHost("sluice");
    setUseServerThreadPool(true);
    setProxyToServerHost(setup.upstream().getRawAuthority());
  }

  void forward(Request request, String target, Response response, Callback done) {
    request.setAttribute(TARGET, target);
    handle(request, response, done);
  }

  @Override
  protected HttpClient newHttpClient() {
    HttpClientTransportOverHTTP transport = new HttpClientTransportOverHTTP();
    // That cache takes some 100 KB for each connection.
    transport.setHeaderCacheSize(0);
    return new HttpClient(transport);
  }

  @Override
  protected void configureHttpClient(HttpClient client) {
    super.configureHttpClient(client);
    client.setFollowRedirects(false);
    client.setMaxConnectionsPerDestination(MAX_CONNECTIONS);
    client.setMaxRequestsQueuedPerDestination(4 * MAX_CONNECTIONS);
    client.setUserAgentField(null);
    client.setDefaultRequestContentType(null);
    client.setMaxRequestHeadersSize(2 * Paywall.MAX_HEADER_BYTES);
    // Longer than a buyer's, so that a buyer who stops reading does not pass for a failed upstream.
    client.setIdleTimeout(Paywall.BUYER_IDLE_TIMEOUT.multipliedBy(2).toMillis());
  }

  @Override
  protected HttpURI rewriteHttpURI(Request request) {
    return HttpURI.from(setup.upstream());
  }

  @Override
  protected org.eclipse.jetty.client.Request newProxyToServerRequest(
      Request request, HttpURI upstream) {
    return getHttpClient()
        .newRequest(setup.upstream())
        .method(request.getMethod())
        .path(setup.upstream().getRawPath() + request.getAttribute(TARGET));
  }

  @Override
  protected void addProxyHeaders(Request request, org.eclipse.jetty.client.Request onward) {
    addViaHeader(request, onward);
    List<String> senders =
        new ArrayList<>(request.getHeaders().getValuesList(HttpHeader.X_FORWARDED_FOR));
    senders.add(Request.getRemoteAddr(request));
    onward.headers(
        headers -> {
          headers.getFieldNamesCollection().stream()
              .filter(name -> WITHHELD_HEADERS.matcher(name.toLowerCase(Locale.ROOT)).matches())
              .toList()
              .forEach(headers::remove);
          headers
              .put(HttpHeader.HOST, setup.upstream().getRawAuthority())
              .put(HttpHeader.X_FORWARDED_FOR, String.join(", ", senders))
              .put(HttpHeader.X_FORWARDED_HOST, request.getHttpURI().getAuthority());
        });
  }

  @Override
  protected org.eclipse.jetty.client.Request.Content newProxyToServerRequestContent(
      Request request, Response response, org.eclipse.jetty.client.Request onward) {
    return new ProxyRequestContent(request) {
      @Override
      public Content.@Nullable Chunk read() {
        Content.Chunk chunk = super.read();
        if (response instanceof PaidResponse paid
            && chunk != null
            && chunk.isLast()
            && !Content.Chunk.isFailure(chunk)) {
          paid.onEndOfBody();
        }
        return chunk;
      }
    };
  }

  @Override
  protected void sendProxyToServerRequest(
      Request request, org.eclipse.jetty.client.Request onward, Response response, Callback done) {
    if (response instanceof PaidResponse paid) {
      onward.headers(paid.reservation()::addServiceHeaders);
      onward.tag(PAID_TAG).onRequestBegin(begun -> paid.onUpstreamReached());
    } else {
      onward.tag(FREE_TAG);
    }
    super.sendProxyToServerRequest(
        request, onward.onResponseSuccess(whole -> outages.onSuccess()), response, done);
    if (!(response instanceof PaidResponse)) {
      Client.of(request)
          .whenGone(
              () ->
                  background.watch(
                      "aborting a request", onward.abort(new EofException("it has left"))));
    }
  }

  @Override
  protected HttpField filterServerToProxyResponseField(HttpField field) {
    return field.getHeader() == HttpHeader.LOCATION
        ? new HttpField(
            HttpHeader.LOCATION, Redirects.throughPaywall(field.getValue(), setup.upstream()))
        : field;
  }

  @Override
  protected void onServerToProxyResponseFailure(
      Request request,
      org.eclipse.jetty.client.Request onward,
      org.eclipse.jetty.client.Response answer,
      Response response,
      Callback done,
      Throwable failure) {
    if (response instanceof PaidResponse paid) {
      paid.onUpstreamFailed();
    }
    if (response instanceof PaidResponse paid ? paid.hasBegun() : response.isCommitted()) {
      done.failed(new EofException(failure));
      return;
    }
    Client buyer = Client.of(request);
    Optional<HttpRefusal> buyersFault = buyer.refusal();
    response.reset();
    if (buyersFault.isPresent()) {
      Response.writeError(request, response, done, buyersFault.get());
      return;
    }
    if (buyer.isOpen()) {
      outages.onFailure(failure.getClass().getSimpleName());
    }
    new ErrorBody("the service gave no answer")
        .send(
            response,
            failure instanceof TimeoutException
                ? HttpStatus.GATEWAY_TIMEOUT_504
                : HttpStatus.BAD_GATEWAY_502,
            done);
  }
}
