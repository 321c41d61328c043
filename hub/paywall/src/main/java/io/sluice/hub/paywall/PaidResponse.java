package io.sluice.hub.paywall;

import io.sluice.hub.time.Faults;
import io.sluice.hub.x402.X402;
import java.nio.ByteBuffer;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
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
  private final PaidRequest sale;
  private final LentProofs.Loan loan;
  private final AtomicLong written = new AtomicLong();
  private volatile boolean reachedUpstream;
  private volatile boolean requestSent;
  private volatile boolean broken;
  private volatile boolean begun;
  private volatile boolean charged;
  private volatile boolean whole;
  private volatile boolean writeFailed;

  PaidResponse(Request request, Response response, PaidRequest sale, LentProofs.Loan loan) {
    super(request, response);
    this.sale = sale;
    this.loan = loan;
  }

  void onUpstreamReached() {
    reachedUpstream = true;
  }

  boolean hasBegun() {
    return begun;
  }

  void onRequestSent() {
    requestSent = true;
  }

  /** The upstream gave no answer, or only part of one. */
  void onBreak() {
    broken = true;
  }

  /** Ends the loan before the request, so that a stop waits for the node to hear of it. */
  Callback endingLoanBefore(Callback done) {
    return Callback.from(
        () -> Faults.log(endLoan().thenRun(done::succeeded)),
        failure -> Faults.log(endLoan().thenRun(() -> done.failed(failure))));
  }

  CompletableFuture<Void> endLoan() {
    if (charged && isDeliveredOrForfeited()) {
      return loan.spend();
    }
    return reachedUpstream
        ? loan.giveBack(sale.redirectIn(getStatus(), getHeaders().get(HttpHeader.LOCATION)))
        : loan.giveBackUnused();
  }

  /**
   * A buyer that hangs up, or holds back its own request's end, could otherwise read nearly all of
   * an answer for nothing. During a stop it is the paywall that cuts answers short.
   */
  private boolean isDeliveredOrForfeited() {
    return getRequest().getConnectionMetaData().getConnector().isShutdown()
        ? whole && !writeFailed
        : whole || writeFailed || !requestSent || loan.isLast();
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
      Faults.log(endLoan().thenRun(() -> super.write(last, bytes, watched)));
    }
  }

  private void begin() {
    charged = reachedUpstream && (loan.isLast() || (!broken && sale.isCharged(getStatus())));
    begun = true;
    HttpFields.Mutable headers = getHeaders();
    headers.put(X402.RESPONSE, charged ? sale.receipt() : sale.refusal(X402.UPSTREAM_FAILED));
    // Or a cache in front of the paywall would hand it to others.
    headers.put(
        HttpHeader.CACHE_CONTROL,
        headers.contains(HttpHeader.CACHE_CONTROL, "no-store") ? "no-store" : "private");
  }
}
