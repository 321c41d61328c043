package io.sluice.hub.paywall;

import io.sluice.hub.forward.AnswerWatcher;
import io.sluice.hub.forward.Forwarding;
import io.sluice.hub.forward.UpstreamAnswer;
import io.sluice.hub.x402.X402;
import io.sluice.protocol.value.Amount;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.eclipse.jetty.http.HttpFields;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.io.Content;
import org.eclipse.jetty.server.Connector;
import org.eclipse.jetty.util.Callback;
import org.jspecify.annotations.Nullable;

/** An answer that is charged, on its way to the buyer. It decides what the request costs. */
final class PaidAnswer implements AnswerWatcher {
  private final PricedRequest request;
  private final Reservation reservation;
  private final Forwarding forwarding;
  private final UpstreamAnswer answer;
  private final ChargeHeader charges;
  private final Connector listener;
  private final @Nullable StreamMeter meter;

  /** Null if a trailer or a stream's reports will name it. */
  private final @Nullable Amount costAtHead;

  PaidAnswer(
      PricedRequest request,
      Reservation reservation,
      Forwarding forwarding,
      UpstreamAnswer answer,
      ChargeHeader charges,
      Connector listener) {
    this.request = request;
    this.reservation = reservation;
    this.forwarding = forwarding;
    this.answer = answer;
    this.charges = charges;
    this.listener = listener;
    ReportScanner scanner = request.route().metered() ? scannerFor(answer) : null;
    this.meter =
        scanner == null ? null : new StreamMeter(scanner, reservation, request.route(), charges);
    this.costAtHead =
        !request.route().metered()
            ? request.price()
            : scanner != null || mayNameCostInTrailer(answer.headers())
                ? null
                : charges.costIn(
                    answer.headers().getValuesList(ChargeHeader.NAME), request.route());
  }

  /** A cache in front of the paywall must not hand a paid request's answer to others. */
  static void markPrivate(HttpFields.Mutable headers) {
    headers.put(
        HttpHeader.CACHE_CONTROL,
        !headers.contains(HttpHeader.CACHE_CONTROL)
            ? "private"
            : Stream.concat(
                    Stream.of("private"),
                    headers.getCSV(HttpHeader.CACHE_CONTROL, true).stream()
                        .filter(word -> !word.matches("(?i)public|private.*|s-maxage.*")))
                .collect(Collectors.joining(", ")));
  }

  void addReceipt(HttpFields.Mutable headers) {
    headers.remove(ChargeHeader.NAME);
    headers.remove(X402.RESPONSE);
    if (request.route().metered() && costAtHead != null) {
      headers.put(ChargeHeader.NAME, costAtHead.toString());
    }
    if (meter != null) {
      // The stream may end before the service's does.
      headers.remove(HttpHeader.CONTENT_LENGTH);
    }
    reservation.addReceipt(headers, costAtHead);
  }

  @Override
  public void onStart(Runnable wake) {
    StreamMeter stream = meter;
    if (stream != null) {
      reservation.whenStopped(
          () -> {
            stream.stop();
            listener.getExecutor().execute(wake);
          });
    }
  }

  @Override
  public void write(boolean last, ByteBuffer bytes, Content.Sink buyer, Callback done) {
    if (meter == null) {
      buyer.write(last, bytes, done);
      return;
    }
    meter
        .pass(bytes, last)
        .thenAccept(part -> buyer.write(part.last(), part.bytes(), done))
        .exceptionally(
            fault -> {
              done.failed(fault);
              return null;
            });
  }

  /** Some clients fail on any trailer, so the cost goes only to one that asks for trailers. */
  @Override
  public boolean passesTrailer(String name) {
    return !name.equalsIgnoreCase(ChargeHeader.NAME)
        || request.headers().contains(HttpHeader.TE, "trailers");
  }

  @Override
  public CompletableFuture<Void> onEnd(End end) {
    if (meter != null) {
      meter.stop();
    }
    return isDeliveredOrForfeited(end)
        ? reservation.charge(costAtHead != null ? costAtHead : costAtEnd())
        : reservation.giveBack(answer.status(), null);
  }

  /**
   * A whole answer is charged. So is one that broke off because the buyer hung up, never finished
   * its request or held too many, since the buyer could otherwise read nearly all of it for
   * nothing. During a stop the paywall itself cuts answers short, so only a whole one counts.
   */
  private boolean isDeliveredOrForfeited(End end) {
    return switch (end) {
      case WHOLE, CUT -> true;
      case CLIENT_LEFT -> !listener.isShutdown();
      case UPSTREAM_FAILED ->
          !listener.isShutdown()
              && (!forwarding.hasWholeRequest()
                  || forwarding.isClientRefused()
                  || reservation.isLastTry());
    };
  }

  /** A trailer replaces the header. Neither takes back what a stream has reported. */
  private Amount costAtEnd() {
    Amount reported = meter == null ? null : meter.total();
    List<String> named = answer.trailers().getValuesList(ChargeHeader.NAME);
    if (named.isEmpty() && !(reported == null && announcesTrailer(answer.headers()))) {
      named = answer.headers().getValuesList(ChargeHeader.NAME);
    }
    if (named.isEmpty() && meter != null && (reported != null || !meter.hasPassedData())) {
      return Objects.requireNonNullElse(reported, Amount.ZERO);
    }
    Amount cost = charges.costIn(named, request.route());
    return reported != null && reported.exceeds(cost) ? reported : cost;
  }

  private static boolean mayNameCostInTrailer(HttpFields headers) {
    return headers.contains(HttpHeader.TRANSFER_ENCODING)
        && (announcesTrailer(headers) || !headers.contains(ChargeHeader.NAME));
  }

  private static boolean announcesTrailer(HttpFields headers) {
    return headers.contains(HttpHeader.TRAILER, ChargeHeader.NAME);
  }

  private static @Nullable ReportScanner scannerFor(UpstreamAnswer answer) {
    if (answer.isWebSocket()) {
      return new WebSocketReports();
    }
    String type = Objects.toString(answer.headers().get(HttpHeader.CONTENT_TYPE), "");
    return type.toLowerCase(Locale.ROOT).startsWith("text/event-stream")
            && !answer.headers().contains(HttpHeader.CONTENT_ENCODING)
        ? new EventStreamReports()
        : null;
  }
}
