package io.sluice.hub.stream;

import io.sluice.hub.time.Waiters;
import io.sluice.protocol.crypto.SealingKey;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.route.Contact;
import io.sluice.protocol.stream.Agreement;
import io.sluice.protocol.stream.StreamMessage;
import io.sluice.protocol.stream.StreamState;
import io.sluice.protocol.value.Address;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * One side of a stream that is not settled yet. It tells nobody of a state before that is stored.
 */
abstract sealed class StreamSide permits ProviderSide, ConsumerSide {
  private static final Duration FIRST_REPEAT = Duration.ofSeconds(2);
  private static final Duration SLOWEST_REPEAT = Duration.ofMinutes(1);

  final StreamServices node;
  private final Agreement agreement;
  StreamState state;
  Instant heardAt;

  private final Waiters<StreamState> waiting;
  private CompletableFuture<?> stored = CompletableFuture.completedFuture(null);
  private volatile boolean stopped;

  /** Messages hold totals, so a newer one replaces one that waits. A flood then queues no work. */
  private final AtomicReference<@Nullable Outgoing> unsent = new AtomicReference<>();

  private record Outgoing(
      Contact to, @Nullable SealingKey key, StreamMessage message, CompletableFuture<?> stored) {}

  StreamSide(StreamServices node, StreamState state) {
    this.node = node;
    this.agreement = state.agreement();
    this.waiting = new Waiters<>(node.scheduler());
    this.state = state;
    this.heardAt = node.now();
  }

  /** Takes this side's own total of bytes, which is higher than the last. */
  abstract void count(long bytes);

  /** Closes the stream because the user has asked for that. */
  abstract void stop();

  /** Does whatever is due now. */
  abstract void advance(Instant now);

  /** Runs one change at a time, and then what follows from it. */
  final synchronized void step(Runnable change) {
    if (!stopped && !state.isSettled()) {
      change.run();
      if (!state.isSettled()) {
        advance(node.now());
      }
    }
  }

  final synchronized void tick() {
    if (stored.isCompletedExceptionally()) {
      store(state);
    }
    step(() -> {});
  }

  /** Gives the total before this one. */
  final synchronized long report(long bytes) {
    long before = state.counted().bytes();
    if (bytes < before) {
      throw new IllegalArgumentException("must be the total so far, which is at least " + before);
    }
    if (bytes > before) {
      step(() -> count(bytes));
    }
    return before;
  }

  final synchronized CompletableFuture<StreamState> look() {
    StreamState now = state;
    return stored.thenApply(done -> now);
  }

  /** The first state that meets the condition, or the latest one when the time is up. */
  final synchronized CompletableFuture<StreamState> await(
      Predicate<StreamState> condition, Duration patience) {
    return condition.test(state) || patience.isZero()
        ? look()
        : waiting.until(condition, patience).thenCompose(either -> look());
  }

  final synchronized boolean isOver() {
    return state.isSettled() && stored.isDone() && !stored.isCompletedExceptionally();
  }

  final Agreement agreement() {
    return agreement;
  }

  final boolean isWith(Address peer) {
    return agreement.peer().node().equals(peer);
  }

  /** The node stops, or another machine takes over. */
  final void abandon() {
    stopped = true;
    waiting.fail(Reason.SHUTTING_DOWN.exception("the node is stopping"));
  }

  /** Changes the state without a write, for what the other side would say again after a restart. */
  final void note(StreamState next) {
    state = next;
    waiting.tell(next);
  }

  final void store(StreamState next) {
    state = next;
    stored = node.database().write(handle -> node.rows(handle).save(next));
    node.local().background().watch("storing a stream", stored);
    waiting.tell(next);
  }

  final void send(Contact to, StreamMessage message) {
    if (unsent.getAndSet(new Outgoing(to, state.agreement().peerKey(), message, stored)) == null) {
      node.scheduler().execute(this::sendNewest);
    }
  }

  private void sendNewest() {
    Outgoing next = Objects.requireNonNull(unsent.getAndSet(null));
    // Sealing takes too long for the database's thread.
    node.local()
        .background()
        .watch(
            "sending a stream's message",
            next.stored()
                .thenComposeAsync(
                    done -> node.send(next.to(), next.key(), next.message()), node.scheduler()),
            Reason.NO_ROUTE);
  }

  /** When to repeat a message: soon at first, and ever later while the other side stays away. */
  static Instant nextTry(Instant since, Instant now) {
    Duration pause = Duration.between(since, now).dividedBy(20);
    return now.plus(
        Collections.min(List.of(Collections.max(List.of(pause, FIRST_REPEAT)), SLOWEST_REPEAT)));
  }
}
