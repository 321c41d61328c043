package io.sluice.hub.peer;

import io.sluice.hub.time.Scheduler;
import io.sluice.protocol.route.Contact;
import io.sluice.protocol.value.Address;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;

/** Finds out whether nodes are online, by asking each something that it must answer itself. */
final class PresenceProbes {
  private static final Duration PATIENCE = Duration.ofSeconds(3);
  private static final Duration REPEAT_AFTER = Duration.ofSeconds(1);

  private final Scheduler scheduler;
  private final Consumer<Contact> ask;
  private final Map<Probe, CompletableFuture<Boolean>> underWay = new ConcurrentHashMap<>();

  /**
   * Callers share one only if their ways are the same, since a stranger's refund address may name
   * another's node with the wrong hubs.
   */
  private record Probe(Address node, List<Contact> ways) {}

  PresenceProbes(Scheduler scheduler, Consumer<Contact> ask) {
    this.scheduler = scheduler;
    this.ask = ask;
  }

  /** Whether the node answers within a few seconds, if it is asked by each of these ways. */
  CompletableFuture<Boolean> answers(Address node, List<Contact> ways) {
    Probe probe = new Probe(node, ways);
    CompletableFuture<Boolean> answer = new CompletableFuture<>();
    CompletableFuture<Boolean> earlier = underWay.putIfAbsent(probe, answer);
    if (earlier != null) {
      return earlier.copy();
    }
    CompletableFuture<Boolean> answered =
        scheduler
            .completeAfter(PATIENCE, answer, false)
            .whenComplete((present, error) -> underWay.remove(probe, answer));
    ways.forEach(ask);
    scheduler.repeatUntil(answer, REPEAT_AFTER, () -> ways.forEach(ask));
    return answered;
  }

  void onAnswer(Address from) {
    underWay.forEach(
        (probe, present) -> {
          if (probe.node().equals(from)) {
            present.complete(true);
          }
        });
  }
}
