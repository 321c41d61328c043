package io.sluice.hub.peer;

import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.message.PeerMessage;
import io.sluice.protocol.value.Address;
import io.sluice.wire.bus.Bus;
import io.sluice.wire.bus.Envelope;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;

/** Questions to peers that await their answer, by whom was asked and what about. */
final class PendingRequests<K, A> {
  private static final Duration PATIENCE = Duration.ofSeconds(30);

  private static final Executor AFTER_SILENCE =
      CompletableFuture.delayedExecutor(2, TimeUnit.SECONDS);

  private final Bus bus;
  private final Address self;
  private final Map<Map.Entry<Address, K>, CompletableFuture<A>> open = new ConcurrentHashMap<>();

  PendingRequests(Bus bus, Address self) {
    this.bus = bus;
    this.self = self;
  }

  /** Those who ask the same thing meanwhile share the answer. */
  CompletableFuture<A> ask(Address peer, K subject, PeerMessage question) {
    return ask(peer, subject, question, PATIENCE);
  }

  CompletableFuture<A> ask(Address peer, K subject, PeerMessage question, Duration patience) {
    Map.Entry<Address, K> key = Map.entry(peer, subject);
    CompletableFuture<A> fresh = new CompletableFuture<>();
    CompletableFuture<A> earlier = open.putIfAbsent(key, fresh);
    CompletableFuture<A> answer = Objects.requireNonNullElse(earlier, fresh);
    if (!bus.isConnected(peer)) {
      forget(peer);
    } else if (earlier == null) {
      bus.publish(new Envelope(self, peer, question));
    }
    return answer
        .orTimeout(patience.toMillis(), TimeUnit.MILLISECONDS)
        .whenComplete((value, error) -> open.remove(key, answer))
        .exceptionally(
            error -> {
              throw RefusedException.in(error)
                  .orElseGet(() -> Reason.TIMED_OUT.exception(peer + " did not answer"));
            });
  }

  /** For a question that is harmless twice: a cluster loses one while its lead changes. */
  CompletableFuture<A> insist(Address peer, K subject, PeerMessage question, Duration patience) {
    boolean first = !open.containsKey(Map.entry(peer, subject));
    CompletableFuture<A> answer = ask(peer, subject, question, patience);
    if (first) {
      repeatUntil(answer, new Envelope(self, peer, question));
    }
    return answer;
  }

  /** An answer that nobody asked this peer for is ignored. */
  void answer(Address peer, K subject, A answer) {
    CompletableFuture<A> waiting = open.remove(Map.entry(peer, subject));
    if (waiting != null) {
      waiting.complete(answer);
    }
  }

  void forget(Address peer) {
    open.forEach(
        (key, waiting) -> {
          if (key.getKey().equals(peer)) {
            waiting.completeExceptionally(
                Reason.PEER_OFFLINE.exception(peer + " is not connected"));
          }
        });
  }

  private void repeatUntil(CompletableFuture<A> answer, Envelope question) {
    AFTER_SILENCE.execute(
        () -> {
          if (!answer.isDone()) {
            bus.publish(question);
            repeatUntil(answer, question);
          }
        });
  }
}
