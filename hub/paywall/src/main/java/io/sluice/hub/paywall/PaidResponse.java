package io.sluice.hub.paywall;

import io.sluice.hub.time.BackgroundWork;
import io.sluice.protocol.value.Amount;
import java.nio.ByteBuffer;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntPredicate;
import org.eclipse.jetty.http.HttpFields;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.util.Callback;
import org.jspecify.annotations.Nullable;

/**
 * The answer to a paid request, which decides whether the proof is spent. A proof that stays good
 * is back with the node before the buyer hears of it.
 */
final class PaidResponse extends Response.Wrapper {
  private final Reservation reservation;
  private final Amount price;
  private final IntPredicate isCharged;
  private final AtomicBoolean ending = new AtomicBoolean();
  private final CompletableFuture<Void> ended = new CompletableFuture<>();
  private final BackgroundWork background;
  private final AtomicLong written = new AtomicLong();
  private volatile boolean reachedUpstream;
  private volatile boolean bodyEnded;
  private volatile boolean upstreamFailed;
  private volatile boolean begun;
  private volatile boolean charged;
  private volatile boolean whole;
  private volatile boolean writeFailed;

  PaidResponse(
      Request request,
      Response response,
      Reservation reservation,
      Amount price,
      IntPredicate isCharged,
      BackgroundWork background) {
    super(request, response);
    this.reservation = reservation;
    this.price = price;
    this.isCharged = isCharged;
    this.background = background;
  }

  Reservation reservation() {
    return reservation;
  }

  void onUpstreamReached() {
    reachedUpstream = true;
  }

  boolean hasBegun() {
    return begun;
  }

  void onEndOfBody() {
    bodyEnded = true;
  }

  /** The upstream gave no answer, or only part of one. */
  void onUpstreamFailed() {
    upstreamFailed = true;
  }

  /** Ends the loan before the request, so that a stop waits for the node to hear of it. */
  Callback endingLoanBefore(Callback done) {
    return Callback.from(
        () -> endLoanThen(done::succeeded), failure -> endLoanThen(() -> done.failed(failure)));
  }

  /**
   * Spends or releases the proof, unless that is done, and goes on after one try to tell the node.
   */
  void endLoanThen(Runnable next) {
    if (!ending.getAndSet(true)) {
      background.watch("charging a request", endLoan().thenRun(() -> ended.complete(null)));
    }
    background.watch("ending a paid request", ended.thenRun(next));
  }

  private CompletableFuture<Void> endLoan() {
    if (charged && isDeliveredOrForfeited()) {
      return reservation.charge(price);
    }
    return reachedUpstream
        ? reservation.giveBack(getStatus(), getHeaders().get(HttpHeader.LOCATION))
        : reservation.giveBackUnused();
  }

  /**
   * Whether a charged answer spends the proof. A whole one does. So does one that broke off because
   * the buyer hung up or never finished its request, since the buyer could otherwise read nearly
   * all of it for nothing. During a stop the paywall itself cuts answers short, so only a whole one
   * counts.
   */
  private boolean isDeliveredOrForfeited() {
    return getRequest().getConnectionMetaData().getConnector().isShutdown()
        ? whole && !writeFailed
        : whole || writeFailed || !hasWholeRequest() || reservation.isLastTry();
  }

  /**
   * By what was read from the buyer: an upstream can answer and fail before our write is seen to
   * end.
   */
  private boolean hasWholeRequest() {
    Request request = getRequest();
    return request.getHeaders().contains(HttpHeader.TRANSFER_ENCODING)
        ? bodyEnded
        : Request.getContentBytesRead(request) >= request.getLength();
  }

  @Override
  public void write(boolean last, @Nullable ByteBuffer bytes, Callback done) {
    if (!begun) {
      begin();
    }
    boolean wasWhole = whole;
    if (last
        || written.addAndGet(bytes == null ? 0 : bytes.remaining())
            == getHeaders().getLongField(HttpHeader.CONTENT_LENGTH)) {
      whole = true;
    }
    Callback watched =
        Callback.from(
            done::succeeded,
            failure -> {
              writeFailed = !wasWhole;
              done.failed(failure);
            });
    if (charged) {
      super.write(last, bytes, watched);
    } else {
      endLoanThen(() -> super.write(last, bytes, watched));
    }
  }

  private void begin() {
    charged =
        reachedUpstream
            && (reservation.isLastTry() || (!upstreamFailed && isCharged.test(getStatus())));
    begun = true;
    HttpFields.Mutable headers = getHeaders();
    if (charged) {
      reservation.addReceipt(headers, price);
    } else {
      reservation.addNoCharge(headers);
    }
    // A cache in front of the paywall must not hand a paid answer to others.
    headers.put(
        HttpHeader.CACHE_CONTROL,
        headers.contains(HttpHeader.CACHE_CONTROL, "no-store") ? "no-store" : "private");
  }
}
