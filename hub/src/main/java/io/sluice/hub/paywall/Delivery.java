package io.sluice.hub.paywall;

import io.sluice.hub.channel.Faults;
import java.nio.ByteBuffer;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import org.eclipse.jetty.http.HttpFields;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.http.HttpStatus;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.util.Callback;
import org.jspecify.annotations.Nullable;

/**
 * The answer to a paid request. If the upstream fails, or the request breaks off, the proof is good
 * again before the buyer hears of it.
 */
final class Delivery extends Response.Wrapper {
  /** A buyer can make an upstream break off, and may have had most of the answer by then. */
  static final int MOST_USES_AFTER_A_BREAK = 10;

  private final Sale sale;
  private volatile boolean reachedUpstream;
  private volatile boolean requestSent;
  private volatile boolean begun;
  private volatile boolean spent;
  private volatile boolean broken;
  private final AtomicLong written = new AtomicLong();

  Delivery(Request request, Response response, Sale sale) {
    super(request, response);
    this.sale = sale;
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

  /** The upstream gave no answer, or only part of one. Completes once the buyer may be told. */
  CompletableFuture<Void> onBreak() {
    broken = true;
    if ((reachedUpstream && sale.uses() > MOST_USES_AFTER_A_BREAK) || (begun && !requestSent)) {
      spent = true;
    }
    return begun && !spent ? sale.giveBack() : CompletableFuture.completedFuture(null);
  }

  @Override
  public void write(boolean last, @Nullable ByteBuffer bytes, Callback done) {
    boolean failed =
        !begun
            && !spent
            && (broken
                || getStatus() >= HttpStatus.INTERNAL_SERVER_ERROR_500
                || getStatus() == HttpStatus.TOO_MANY_REQUESTS_429);
    HttpFields.Mutable headers = getHeaders();
    if (!begun) {
      begun = true;
      headers.put(X402.RESPONSE, failed ? sale.refusal("upstream_failed") : sale.receipt());
      // Or a cache in front of the paywall would hand it to others.
      headers.put(
          HttpHeader.CACHE_CONTROL,
          headers.contains(HttpHeader.CACHE_CONTROL, "no-store") ? "no-store" : "private");
    }
    if (last
        || written.addAndGet(bytes == null ? 0 : bytes.remaining())
            == headers.getLongField(HttpHeader.CONTENT_LENGTH)) {
      spent = true;
    }
    Callback watched =
        Callback.from(
            done::succeeded,
            buyerGone -> {
              spent = true;
              done.failed(buyerGone);
            });
    if (failed) {
      Faults.log(sale.giveBack().thenRun(() -> super.write(last, bytes, watched)));
    } else {
      super.write(last, bytes, watched);
    }
  }
}
