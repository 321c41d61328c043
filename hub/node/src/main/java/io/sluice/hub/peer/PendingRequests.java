package io.sluice.hub.peer;

import io.sluice.hub.channel.LocalNode;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.message.PeerMessage;
import io.sluice.protocol.value.Address;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;

/** Requests to peers that await their answer, each under its peer and its subject. */
final class PendingRequests<K, A> {
  private static final Duration PATIENCE = Duration.ofSeconds(30);

  private static final Duration REPEAT_AFTER = Duration.ofSeconds(2);

  private final LocalNode local;
  private final Map<Map.Entry<Address, K>, CompletableFuture<A>> open = new ConcurrentHashMap<>();

  PendingRequests(LocalNode local) {
    this.local = local;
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
    if (!local.isConnected(peer)) {
      forget(peer);
    } else if (earlier == null) {
      local.send(peer, question);
    }
    return local
        .scheduler()
        .failAfter(patience, answer)
        .whenComplete((value, error) -> open.remove(key, answer))
        .exceptionally(
            error -> {
              throw RefusedException.in(error)
                  .orElseGet(() -> Reason.TIMED_OUT.exception(peer + " did not answer"));
            });
  }

  /** For a question that is harmless twice: a cluster loses one while its lead changes. */
  CompletableFuture<A> askRepeatedly(
      Address peer, K subject, PeerMessage question, Duration patience) {
    boolean first = !open.containsKey(Map.entry(peer, subject));
    CompletableFuture<A> answer = ask(peer, subject, question, patience);
    if (first) {
      local.scheduler().repeatUntil(answer, REPEAT_AFTER, () -> local.send(peer, question));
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
}
