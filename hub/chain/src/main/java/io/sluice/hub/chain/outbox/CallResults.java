package io.sluice.hub.chain.outbox;

import io.sluice.hub.chain.rpc.Recent;
import io.sluice.hub.time.Backoff;
import io.sluice.hub.time.Scheduler;
import io.sluice.persistence.chain.OutboxCall;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.value.Bytes32;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The futures of submitted calls, by key. Any thread may use it, and it never waits for I/O. */
final class CallResults {
  private static final int MAX_PENDING = 20_000;

  /** Lower, so that deposits and sends cannot crowd out the calls that protect funds. */
  private static final int MAX_PENDING_TO_SPEND = 1000;

  private static final int ENDINGS_KEPT = 20_000;
  private static final Duration FIRST_BACK_OFF = Duration.ofSeconds(1);
  private static final Duration LONGEST_BACK_OFF = Duration.ofSeconds(32);

  private final Scheduler scheduler;
  private final Backoff backoff;
  private final Runnable onRequest;
  private final Map<String, CompletableFuture<Bytes32>> pending = new HashMap<>();
  private final List<Request> requests = new ArrayList<>();
  private final Recent<String, Ending> endings = new Recent<>(ENDINGS_KEPT);
  private boolean closed;

  /** Building the call is slow, so it is left to the outbox's thread. */
  record Request(String key, Supplier<OutboxCall> call) {}

  private sealed interface Ending {}

  private record Confirmed(Bytes32 transaction) implements Ending {}

  private record Failed(Failure failure, int count, long retryAtNanos) implements Ending {}

  CallResults(Scheduler scheduler, Duration maxBackOff, Runnable onRequest) {
    this.scheduler = scheduler;
    this.backoff =
        Backoff.endless(FIRST_BACK_OFF, Collections.min(List.of(maxBackOff, LONGEST_BACK_OFF)));
    this.onRequest = onRequest;
  }

  synchronized CompletableFuture<Bytes32> open(Request request, boolean spends) {
    if (closed) {
      return CompletableFuture.failedFuture(stopped());
    }
    String key = request.key();
    if (pending.containsKey(key)) {
      // One caller's time-out must not become every later caller's answer.
      return pending.merge(
          key, new CompletableFuture<>(), (old, fresh) -> old.isDone() ? fresh : old);
    }
    Ending ending = endings.get(key).orElse(null);
    if (ending instanceof Confirmed confirmed) {
      return CompletableFuture.completedFuture(confirmed.transaction());
    }
    if (ending instanceof Failed failed && scheduler.nanoTime() - failed.retryAtNanos() < 0) {
      return CompletableFuture.failedFuture(new RefusedException(failed.failure()));
    }
    int limit = spends ? MAX_PENDING_TO_SPEND : MAX_PENDING;
    if (pending.size() >= limit) {
      return CompletableFuture.failedFuture(
          Reason.BUSY.exception("the outbox already holds " + limit + " calls or more"));
    }
    CompletableFuture<Bytes32> future = new CompletableFuture<>();
    pending.put(key, future);
    requests.add(request);
    onRequest.run();
    return future;
  }

  synchronized List<Request> takeRequests() {
    List<Request> taken = List.copyOf(requests);
    requests.clear();
    return taken;
  }

  void confirm(String key, Bytes32 transaction) {
    end(key, new Confirmed(transaction)).ifPresent(future -> future.complete(transaction));
  }

  /** Until the back-off is over, a repeat gets the same failure. */
  void fail(String key, Failure failure) {
    int count = endings.get(key).orElse(null) instanceof Failed last ? last.count() + 1 : 1;
    long retryAt = scheduler.nanoTime() + backoff.pauseAfter(count).toNanos();
    end(key, new Failed(failure, count, retryAt))
        .ifPresent(future -> future.completeExceptionally(new RefusedException(failure)));
  }

  /** Leaves no trace. */
  void refuse(String key, RefusedException refusal) {
    end(key, null).ifPresent(future -> future.completeExceptionally(refusal));
  }

  void close() {
    List<String> keys;
    synchronized (this) {
      closed = true;
      keys = List.copyOf(pending.keySet());
    }
    keys.forEach(key -> refuse(key, stopped()));
  }

  /** The caller completes the future, outside the lock. */
  private synchronized Optional<CompletableFuture<Bytes32>> end(
      String key, @Nullable Ending ending) {
    if (ending != null) {
      endings.put(key, ending);
    }
    return Optional.ofNullable(pending.remove(key));
  }

  private static RefusedException stopped() {
    return Reason.SHUTTING_DOWN.exception(
        "the node is stopping; a stored call resumes when it starts");
  }
}
