package io.sluice.hub.paywall;

import io.sluice.hub.forward.AnswerWatcher;
import io.sluice.hub.forward.Forwarding;
import io.sluice.hub.forward.Upstream;
import io.sluice.hub.forward.UpstreamAnswer;
import io.sluice.hub.http.Client;
import io.sluice.hub.http.HttpRefusal;
import io.sluice.hub.x402.Redirects;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Pattern;
import org.eclipse.jetty.http.HttpFields;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.http.HttpStatus;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.util.Callback;

/** Passes requests to the service behind the paywall, and settles the paid ones by its answers. */
final class SoldService {
  private static final String PAID_POOL = "paid";
  private static final String FREE_POOL = "free";

  /**
   * The headers that the service never gets from a buyer: the proof, those that it trusts the
   * paywall for, and those that make some servers serve another path than the one that was priced.
   * Some servers take any sign for a dash.
   */
  private static final Pattern WITHHELD_HEADERS =
      Pattern.compile(
          "payment.signature|sluice.(payment|tab|charge)|(x.)?(script.name|path.info)"
              + "|x.(original|rewrite|forwarded).(ur[il]|path|prefix)");

  private final Upstream upstream;
  private final Forwarding.Rules rules;
  private final Set<Integer> alsoCharged;
  private final CrossOrigin pages;
  private final ChargeHeader charges = new ChargeHeader();

  SoldService(Upstream upstream, Paywall.Setup setup) {
    this.upstream = upstream;
    this.alsoCharged = setup.alsoCharged();
    this.pages = setup.pages();
    this.rules =
        new Forwarding.Rules(
            WITHHELD_HEADERS.asMatchPredicate(),
            location -> Redirects.throughPaywall(location, upstream.url()),
            false);
  }

  void serveFree(Request request, String target, Response response, Callback done) {
    Forwarding forwarding = new Forwarding(upstream, rules, request, response, done);
    forwarding
        .send(target, FREE_POOL, headers -> addProxyHeaders(request, headers))
        .handle(
            (answer, error) -> {
              HttpFields.Mutable headers =
                  error == null ? forwarding.copyHead(answer) : response.getHeaders();
              if (pages.isNamed(request.getHeaders())) {
                pages.allow(request.getHeaders(), headers);
              }
              if (error == null) {
                forwarding.deliver(answer, AnswerWatcher.NONE);
              } else {
                forwarding.answerFailure(error);
              }
              return null;
            })
        .exceptionally(forwarding::abort);
    Client.of(request).whenGone(forwarding::cancel);
  }

  /**
   * Ends the reservation in every case, unless it throws.
   *
   * @return cuts the request off, to make room for another buyer's
   */
  Runnable servePaid(
      Request request,
      String target,
      PricedRequest priced,
      Reservation reservation,
      Response response,
      Callback done) {
    PaidExchange exchange = new PaidExchange(request, priced, reservation, response, done);
    exchange.start(target);
    return exchange::cutOff;
  }

  static HttpRefusal displaced() {
    return HttpRefusal.busy(
        "the limit of "
            + Upstream.MAX_CONNECTIONS
            + " paid requests is reached, and this source has the most");
  }

  private static void addProxyHeaders(Request request, HttpFields.Mutable headers) {
    PricePage.removeProofFrom(headers);
    List<String> senders = new ArrayList<>(headers.getValuesList(HttpHeader.X_FORWARDED_FOR));
    senders.add(Request.getRemoteAddr(request));
    headers
        .add(HttpHeader.VIA, "1.1 sluice")
        .put(HttpHeader.X_FORWARDED_FOR, String.join(", ", senders))
        .put(HttpHeader.X_FORWARDED_HOST, request.getHttpURI().getAuthority());
  }

  /** What is not charged is given back before the buyer hears of it. */
  private final class PaidExchange {
    private final Request request;
    private final PricedRequest priced;
    private final Reservation reservation;
    private final Response response;
    private final Forwarding forwarding;

    // Each is set before the other is read, so at least one side sees both.
    private volatile boolean isAnswered;
    private volatile boolean isCutOff;

    PaidExchange(
        Request request,
        PricedRequest priced,
        Reservation reservation,
        Response response,
        Callback done) {
      this.request = request;
      this.priced = priced;
      this.reservation = reservation;
      this.response = response;
      this.forwarding = new Forwarding(upstream, rules, request, response, done);
    }

    void start(String target) {
      forwarding
          .send(target, PAID_POOL, this::addHeaders)
          .<Void>handle(
              (answer, error) -> {
                CompletableFuture<Void> step = error == null ? onAnswer(answer) : onNoAnswer(error);
                step.exceptionally(forwarding::abort);
                return null;
              })
          .exceptionally(forwarding::abort);
    }

    /** Before the answer's head the buyer gets status 503, and after it a closed connection. */
    void cutOff() {
      Client client = Client.of(request);
      HttpRefusal why = client.refuse(displaced());
      isCutOff = true;
      if (isAnswered) {
        client.refuseLater(why);
      }
      forwarding.cancel();
    }

    private void addHeaders(HttpFields.Mutable headers) {
      addProxyHeaders(request, headers);
      reservation.addServiceHeaders(headers);
      if (priced.route().metered() && headers.contains(HttpHeader.ACCEPT_ENCODING)) {
        // Any answer may turn out to be an event stream, whose reports must be readable.
        headers.put(HttpHeader.ACCEPT_ENCODING, "identity");
      }
    }

    private CompletableFuture<Void> onAnswer(UpstreamAnswer answer) {
      isAnswered = true;
      if (isCutOff) {
        answer.drop();
        return onNoAnswer(displaced());
      }
      HttpFields.Mutable headers = forwarding.copyHead(answer);
      PaidAnswer.markPrivate(headers);
      pages.allow(request.getHeaders(), headers);
      if (!reservation.isLastTry() && !isCharged(answer.status())) {
        headers.remove(ChargeHeader.NAME);
        reservation.addNoCharge(headers);
        return reservation
            .giveBack(answer.status(), headers.get(HttpHeader.LOCATION))
            .thenRun(() -> forwarding.deliver(answer, AnswerWatcher.NONE));
      }
      PaidAnswer paid =
          new PaidAnswer(
              priced,
              reservation,
              forwarding,
              answer,
              charges,
              request.getConnectionMetaData().getConnector());
      paid.addReceipt(headers);
      forwarding.deliver(answer, paid);
      return CompletableFuture.completedFuture(null);
    }

    private CompletableFuture<Void> onNoAnswer(Throwable error) {
      HttpFields.Mutable headers = response.getHeaders();
      pages.allow(request.getHeaders(), headers);
      CompletableFuture<Void> ended;
      if (forwarding.hasReachedUpstream() && reservation.isLastTry()) {
        reservation.addReceipt(headers, priced.price());
        ended = reservation.charge(priced.price());
      } else {
        reservation.addNoCharge(headers);
        ended =
            forwarding.hasReachedUpstream()
                ? reservation.giveBack(HttpStatus.BAD_GATEWAY_502, null)
                : reservation.giveBackUnused();
      }
      return ended.thenRun(() -> forwarding.answerFailure(error));
    }

    private boolean isCharged(int status) {
      PriceList.Route route = priced.route();
      return status == HttpStatus.SWITCHING_PROTOCOLS_101
          || route.statuses().contains(status)
          || (route.usualStatuses()
              && (HttpStatus.isSuccess(status) || alsoCharged.contains(status)));
    }
  }
}
