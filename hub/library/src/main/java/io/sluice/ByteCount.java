package io.sluice;

import static java.util.Objects.requireNonNullElse;

import io.sluice.api.stream.GetStream;
import io.sluice.api.stream.ReportBytes;
import io.sluice.api.stream.StreamInfo;
import io.sluice.hub.json.Errors;
import io.sluice.hub.json.Json;
import io.sluice.hub.time.Backoff;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.value.Bytes32;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import org.jspecify.annotations.Nullable;

/**
 * A stream's bytes, reported to the node. One report is under way at a time, with the newest total.
 */
final class ByteCount {
  private static final int MOST_AT_ONCE = 64 << 10;

  /** A provider's allowance of bytes shrinks as time is billed, so it is read again this often. */
  private static final Duration ALLOWANCE_LIFE = Duration.ofSeconds(1);

  /** An outage of the database holds up the application's bytes, and does not fail them. */
  private static final Backoff WHILE_UNSTORED = Backoff.steady(Integer.MAX_VALUE, Duration.ZERO);

  private final Peer peer;
  private final Bytes32 id;
  private CompletableFuture<?> reporting = CompletableFuture.completedFuture(null);
  private @Nullable StreamInfo known;
  private long knownAtNanos;
  private long total = -1;
  private long reported = -1;

  ByteCount(Peer peer, Bytes32 id) {
    this.peer = peer;
    this.id = id;
  }

  /** Waits until some of these bytes may pass, and gives how many. */
  int room(int wanted) throws IOException {
    if (needsNews()) {
      flush();
      note(await(look()));
    }
    long allowed = allowed();
    while (allowed <= 0) {
      flush();
      // Another connection's report may overtake this one, which is then refused.
      long asked = total();
      note(
          await(
              report(asked, true)
                  .exceptionallyCompose(
                      error -> total() > asked ? look() : CompletableFuture.failedFuture(error))));
      allowed = allowed();
    }
    return (int) Math.min(Math.min(wanted, MOST_AT_ONCE), allowed);
  }

  synchronized boolean isAtLimit() {
    return allowance() <= total;
  }

  synchronized void add(int bytes) {
    total += bytes;
    if (reporting.isDone()) {
      reportNewest();
    }
  }

  /** Returns once the node has stored the total. */
  void flush() throws IOException {
    for (CompletableFuture<?> next = unfinished(); next != null; next = unfinished()) {
      await(next);
    }
  }

  private synchronized @Nullable CompletableFuture<?> unfinished() {
    if (reporting.isDone() && reported < total) {
      reportNewest();
      return reporting;
    }
    return reporting.isDone() ? null : reporting;
  }

  private synchronized void reportNewest() {
    long sent = total;
    CompletableFuture<Void> done = new CompletableFuture<>();
    reporting = done;
    report(sent, false)
        .thenAccept(
            stream -> {
              synchronized (this) {
                note(stream);
                reported = sent;
                done.complete(null);
                if (total > sent) {
                  reportNewest();
                }
              }
            })
        .exceptionally(
            error -> {
              done.completeExceptionally(error);
              return null;
            });
  }

  private CompletableFuture<StreamInfo> look() {
    return peer.call(new GetStream(id));
  }

  private CompletableFuture<StreamInfo> report(long bytes, boolean wait) {
    ReportBytes request = new ReportBytes(id, bytes).withWaitSeconds(wait ? null : Duration.ZERO);
    return peer.scheduler()
        .retry(
            WHILE_UNSTORED,
            error -> Errors.of(error).code() == Errors.REFUSAL_BASE + Reason.TIMED_OUT.number(),
            () -> peer.call(request));
  }

  private synchronized boolean needsNews() {
    return known == null
        || (known.allowedBytes() != null
            && peer.scheduler().since(knownAtNanos).compareTo(ALLOWANCE_LIFE) > 0);
  }

  private synchronized void note(StreamInfo stream) {
    known = stream;
    knownAtNanos = peer.scheduler().nanoTime();
    if (total < 0) {
      total = stream.bytes();
      reported = total;
    }
  }

  private synchronized long total() {
    return total;
  }

  /**
   * The total that may pass. Only a provider has a limit: a consumer may take what has reached it.
   */
  private long allowance() {
    return known == null
        ? Long.MAX_VALUE
        : requireNonNullElse(known.allowedBytes(), Long.MAX_VALUE);
  }

  private synchronized long allowed() throws IOException {
    if (known != null && known.allowedBytes() != null && known.closeReason() != null) {
      throw new IOException("the stream is closed: " + Json.word(known.closeReason()));
    }
    return allowance() - total;
  }

  private static <T> T await(CompletableFuture<T> call) throws IOException {
    try {
      return call.get();
    } catch (ExecutionException e) {
      throw new IOException("the bytes could not be reported", Errors.of(e));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException();
    }
  }
}
