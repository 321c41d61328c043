package io.sluice.hub.cluster;

import static io.sluice.persistence.journal.Fields.bytes;

import io.sluice.hub.cluster.proto.Sent;
import io.sluice.hub.time.Scheduler;
import io.sluice.protocol.failure.Reason;
import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Makes this machine's facts known to every other. One letter to each is under way, and the next
 * holds the newest fact under each key, so a slow machine costs no more memory than there are keys.
 */
final class Replicator implements Members.Listener {
  private static final int LETTER_BYTES = 1 << 20;

  /** No peer can flood the cluster by keeping its channel large. */
  private static final int BYTES_PER_MILLISECOND = 10_000;

  private static final Duration PATIENCE = Duration.ofSeconds(3);
  private static final Duration RETRY_PAUSE = Duration.ofMillis(100);

  private final MachineMessenger messenger;
  private final Scheduler scheduler;
  private final Duration pause;
  private final Map<Object, Supplier<Sent.Fact>> lasting = new HashMap<>();
  private final Map<String, Queue> queues = new HashMap<>();

  /** What one machine has yet to hear. */
  private static final class Queue {
    private final Map<Object, Supplier<Sent.Fact>> waiting = new LinkedHashMap<>();
    private CompletableFuture<Void> drained = CompletableFuture.completedFuture(null);
  }

  /** The pause lies between two letters to one machine. */
  Replicator(Members members, MachineMessenger messenger, Scheduler scheduler, Duration pause) {
    this.messenger = messenger;
    this.scheduler = scheduler;
    this.pause = pause;
    members.listen(this);
  }

  /** Machines that join later hear it too, until the key is released. */
  synchronized void hold(Object key, Supplier<Sent.Fact> fact) {
    lasting.put(key, fact);
    queues.forEach((machine, queue) -> add(machine, queue, key, fact));
  }

  synchronized void release(Object key) {
    lasting.remove(key);
  }

  /** For today's machines only. */
  synchronized void pass(Object key, Sent.Fact fact) {
    lasting.remove(key);
    queues.forEach((machine, queue) -> add(machine, queue, key, () -> fact));
  }

  /** Completes once the others have heard all that there is, or when the time is up. */
  synchronized CompletableFuture<Void> heard(Duration patience) {
    return scheduler.completeAfter(
        patience,
        CompletableFuture.allOf(
            queues.values().stream()
                .map(queue -> queue.drained)
                .toArray(CompletableFuture<?>[]::new)),
        null);
  }

  @Override
  public synchronized void onJoined(String machine) {
    Queue queue = new Queue();
    queues.put(machine, queue);
    lasting.forEach((key, fact) -> add(machine, queue, key, fact));
  }

  @Override
  public synchronized void onGone(String machine) {
    queues.remove(machine);
  }

  private void add(String machine, Queue queue, Object key, Supplier<Sent.Fact> fact) {
    queue.waiting.put(key, fact);
    if (queue.drained.isDone()) {
      queue.drained = new CompletableFuture<>();
      scheduler.execute(() -> send(machine, queue));
    }
  }

  private void send(String machine, Queue queue) {
    Map<Object, Supplier<Sent.Fact>> sent = new HashMap<>();
    Sent.Letter.Facts.Builder facts = Sent.Letter.Facts.newBuilder();
    int bytes = 0;
    while (bytes < LETTER_BYTES) {
      Map.Entry<Object, Supplier<Sent.Fact>> next = takeFrom(machine, queue, sent.isEmpty());
      if (next == null) {
        break;
      }
      Sent.Fact fact = next.getValue().get();
      sent.put(next.getKey(), next.getValue());
      facts.addFacts(fact);
      bytes += fact.getSerializedSize();
    }
    if (!sent.isEmpty()) {
      long millis = Math.max(pause.toMillis(), bytes / BYTES_PER_MILLISECOND);
      scheduler
          .background()
          .watch(
              "telling another machine",
              messenger
                  .ask(machine, MachineMessenger.letter().setFacts(facts), PATIENCE)
                  .whenComplete(
                      (answer, error) -> {
                        if (error != null) {
                          putBack(queue, sent);
                        }
                        long wait =
                            error == null ? millis : Math.max(millis, RETRY_PAUSE.toMillis());
                        scheduler.after(Duration.ofMillis(wait), () -> send(machine, queue));
                      }),
              Reason.TIMED_OUT);
    }
  }

  private synchronized Map.@Nullable Entry<Object, Supplier<Sent.Fact>> takeFrom(
      String machine, Queue queue, boolean idle) {
    if (queue.waiting.isEmpty() || !queues.containsKey(machine)) {
      if (idle) {
        // Nobody's code may run under our lock.
        CompletableFuture<Void> done = queue.drained;
        queue.drained = CompletableFuture.completedFuture(null);
        scheduler.execute(() -> done.complete(null));
      }
      return null;
    }
    Object key = queue.waiting.keySet().iterator().next();
    return Map.entry(key, Objects.requireNonNull(queue.waiting.remove(key)));
  }

  private synchronized void putBack(Queue queue, Map<Object, Supplier<Sent.Fact>> unheard) {
    unheard.forEach(queue.waiting::putIfAbsent);
  }
}
