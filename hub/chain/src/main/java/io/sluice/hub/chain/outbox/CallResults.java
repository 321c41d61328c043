package io.sluice.hub.chain.outbox;

import com.fasterxml.jackson.databind.util.LRUMap;
import io.sluice.hub.time.Backoff;
import io.sluice.hub.time.Scheduler;
import io.sluice.persistence.chain.OutboxCall;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.value.Bytes32;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The futures of submitted calls, by key. Any thread may use it, and it never waits for I/O. */
final class CallResults {
  private static final int MAX_PENDING = 20_000;

  /** Lower, so that deposits and sends cannot crowd out the calls that protect funds. */
  private static final int MAX_PENDING_TO_SPEND = 1000;

  private static final int OUTCOMES_KEPT = 20_000;
  private static final Duration FIRST_BACK_OFF = Duration.ofSeconds(1);
  private static final Duration LONGEST_BACK_OFF = Duration.ofSeconds(32);

  private final Scheduler scheduler;
  private final Backoff backoff;
  private final Runnable onRequest;
  private final Map<String, CompletableFuture<Bytes32>> pending = new ConcurrentHashMap<>();
  private final Queue<Request> requests = new ConcurrentLinkedQueue<>();
  private final LRUMap<String, Outcome> outcomes = new LRUMap<>(0, OUTCOMES_KEPT);
  private volatile boolean closed;

  /** Building the call is slow, so it is left to the outbox's thread. */
  record Request(String key, Supplier<OutboxCall> call) {}

  private sealed interface Outcome {}

  private record Confirmed(Bytes32 transaction) implements Outcome {}

  private record Failed(Failure failure, int count, long retryAtNanos) implements Outcome {}

  CallResults(Scheduler scheduler, Duration maxBackOff, Runnable onRequest) {
    this.scheduler = scheduler;
    this.backoff =
        Backoff.endless(FIRST_BACK_OFF, Collections.min(List.of(maxBackOff, LONGEST_BACK_OFF)));
    this.onRequest = onRequest;
  }

  /** The future of the key's call. It queues the request unless the key is pending or answered. */
  CompletableFuture<Bytes32> open(Request request, boolean spends) {
    String key = request.key();
    AtomicBoolean requested = new AtomicBoolean();
    CompletableFuture<Bytes32> fresh = new CompletableFuture<>();
    CompletableFuture<Bytes32> current =
        pending.compute(
            key,
            (same, old) -> {
              if (old != null) {
                // One caller's time-out must not become every later caller's answer.
                return old.isDone() ? fresh : old;
              }
              if (answerAtOnce(key, spends, fresh)) {
                return null;
              }
              requests.add(request);
              requested.set(true);
              return fresh;
            });
    if (closed) {
      refuse(key, stopped());
    } else if (requested.get()) {
      onRequest.run();
    }
    return Objects.requireNonNullElse(current, fresh);
  }

  List<Request> takeRequests() {
    return Stream.generate(requests::poll).takeWhile(Objects::nonNull).toList();
  }

  void confirm(String key, Bytes32 transaction) {
    end(key, new Confirmed(transaction)).ifPresent(future -> future.complete(transaction));
  }

  /** Until the back-off is over, a repeat gets the same failure. */
  void fail(String key, Failure failure) {
    int count = outcomes.get(key) instanceof Failed last ? last.count() + 1 : 1;
    long retryAt = scheduler.nanoTime() + backoff.pauseAfter(count).toNanos();
    end(key, new Failed(failure, count, retryAt))
        .ifPresent(future -> future.completeExceptionally(new RefusedException(failure)));
  }

  /** Fails the future without a back-off: a repeat is tried afresh. */
  void refuse(String key, RefusedException refusal) {
    end(key, null).ifPresent(future -> future.completeExceptionally(refusal));
  }

  void forgetOutcomes() {
    outcomes.clear();
  }

  void close() {
    closed = true;
    pending.keySet().forEach(key -> refuse(key, stopped()));
  }

  /** True if the call needs no request, and the future has its answer. */
  private boolean answerAtOnce(String key, boolean spends, CompletableFuture<Bytes32> future) {
    Outcome last = outcomes.get(key);
    int limit = spends ? MAX_PENDING_TO_SPEND : MAX_PENDING;
    if (closed) {
      future.completeExceptionally(stopped());
    } else if (last instanceof Confirmed confirmed) {
      future.complete(confirmed.transaction());
    } else if (last instanceof Failed failed && scheduler.nanoTime() - failed.retryAtNanos() < 0) {
      future.completeExceptionally(new RefusedException(failed.failure()));
    } else if (pending.size() >= limit) {
      future.completeExceptionally(
          Reason.BUSY.exception("the outbox already holds " + limit + " calls or more"));
    }
    return future.isDone();
  }

  /** Notes the outcome before it frees the key, so that a repeat finds the one or the other. */
  private Optional<CompletableFuture<Bytes32>> end(String key, @Nullable Outcome outcome) {
    if (outcome != null) {
      outcomes.put(key, outcome);
    }
    return Optional.ofNullable(pending.remove(key));
  }

  private static RefusedException stopped() {
    return Reason.SHUTTING_DOWN.exception(
        "the node is stopping; a stored call resumes when it starts");
  }
}
