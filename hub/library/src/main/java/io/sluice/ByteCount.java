package io.sluice;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.hub.json.Errors;
import io.sluice.hub.json.Json;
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

  /** Time eats into an allowance. */
  private static final Duration ALLOWANCE_LIFE = Duration.ofSeconds(1);

  private final Peer peer;
  private final String id;
  private CompletableFuture<?> reporting = CompletableFuture.completedFuture(null);
  private JsonNode known = Json.object();
  private long knownAtNanos;
  private long total = -1;
  private long reported = -1;

  ByteCount(Peer peer, String id) {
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
    return known.path("allowedBytes").asLong(Long.MAX_VALUE) <= total;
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

  private CompletableFuture<JsonNode> look() {
    return peer.call("stream_get", Json.object().put("streamId", id));
  }

  private CompletableFuture<JsonNode> report(long bytes, boolean wait) {
    ObjectNode params = Json.object().put("streamId", id).put("bytes", bytes);
    return peer.call("stream_report", wait ? params : params.put("waitSeconds", 0));
  }

  private synchronized boolean needsNews() {
    return total < 0
        || (known.has("allowedBytes")
            && System.nanoTime() - knownAtNanos > ALLOWANCE_LIFE.toNanos());
  }

  private synchronized void note(JsonNode stream) {
    known = stream;
    knownAtNanos = System.nanoTime();
    if (total < 0) {
      total = stream.path("bytes").asLong();
      reported = total;
    }
  }

  private synchronized long total() {
    return total;
  }

  /** A consumer may always take what has reached it. */
  private synchronized long allowed() throws IOException {
    if (!known.has("allowedBytes")) {
      return Long.MAX_VALUE;
    }
    if (known.has("closeReason")) {
      throw new IOException("the stream is closed: " + known.path("closeReason").asText());
    }
    return known.path("allowedBytes").asLong() - total;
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
