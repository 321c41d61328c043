package io.sluice.hub.paywall;

import io.sluice.hub.http.Client;
import io.sluice.hub.http.HttpRefusal;
import io.sluice.hub.http.Replies;
import io.sluice.hub.json.Json;
import io.sluice.hub.time.Faults;
import io.sluice.hub.x402.Redirects;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.regex.Pattern;
import org.eclipse.jetty.client.HttpClient;
import org.eclipse.jetty.http.HttpField;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.http.HttpStatus;
import org.eclipse.jetty.http.HttpURI;
import org.eclipse.jetty.io.EofException;
import org.eclipse.jetty.proxy.ProxyHandler;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.util.Callback;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Streams a request to the upstream, and its answer back. */
final class Forwarder extends ProxyHandler {
  private static final Logger LOG = LoggerFactory.getLogger(Forwarder.class);
  private static final String TARGET = Forwarder.class.getName();

  /**
   * Besides the proof: those with which some servers take another path than the one that was
   * priced.
   */
  private static final Pattern WITHHELD =
      Pattern.compile(
          "payment.signature|(x.)?(script.name|path.info)|x.(original|rewrite|forwarded).(ur[il]|path|prefix)");

  private final Paywall.Setup setup;
  private final AtomicBoolean inTrouble = new AtomicBoolean();

  Forwarder(Paywall.Setup setup) {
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
    return HttpClients.create();
  }

  @Override
  protected void configureHttpClient(HttpClient client) {
    super.configureHttpClient(client);
    client.setUserAgentField(null);
    client.setDefaultRequestContentType(null);
    client.setMaxRequestHeadersSize(2 * Paywall.MAX_HEADER_BYTES);
    // Longer than a buyer's, so that a buyer who stops reading does not pass for a failed upstream.
    client.setIdleTimeout(Paywall.BUYER_SILENCE.multipliedBy(2).toMillis());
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
              .filter(name -> WITHHELD.matcher(name.toLowerCase(Locale.ROOT)).matches())
              .toList()
              .forEach(headers::remove);
          headers
              .put(HttpHeader.HOST, setup.upstream().getRawAuthority())
              .put(HttpHeader.X_FORWARDED_FOR, String.join(", ", senders))
              .put(HttpHeader.X_FORWARDED_HOST, request.getHttpURI().getAuthority());
        });
  }

  @Override
  protected void sendProxyToServerRequest(
      Request request, org.eclipse.jetty.client.Request onward, Response response, Callback done) {
    if (response instanceof PaidResponse paid) {
      onward
          .tag(HttpClients.PAID)
          .onRequestBegin(begun -> paid.onUpstreamReached())
          .onRequestSuccess(sent -> paid.onRequestSent());
    } else {
      onward.tag(HttpClients.FREE);
    }
    super.sendProxyToServerRequest(
        request, onward.onResponseSuccess(whole -> inTrouble.set(false)), response, done);
    if (!(response instanceof PaidResponse)) {
      Client.of(request).whenGone(() -> Faults.log(onward.abort(new EofException("it has left"))));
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
      paid.onBreak();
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
    if (buyer.isOpen() && !inTrouble.getAndSet(true)) {
      LOG.warn("The upstream gave no answer: {}", failure.getClass().getSimpleName());
    }
    Replies.json(
        response,
        failure instanceof TimeoutException
            ? HttpStatus.GATEWAY_TIMEOUT_504
            : HttpStatus.BAD_GATEWAY_502,
        Json.object().put("error", "the service gave no answer") + "\n",
        done);
  }
}
