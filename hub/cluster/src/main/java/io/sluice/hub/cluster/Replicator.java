package io.sluice.hub.cluster;

import static io.sluice.persistence.journal.Fields.bytes;

import io.sluice.hub.cluster.proto.Sent;
import io.sluice.hub.time.Futures;
import io.sluice.hub.time.Scheduler;
import io.sluice.hub.time.SerialExecutor;
import io.sluice.protocol.failure.Reason;
import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/**
 * Makes this machine's facts known to every other machine. At most one message is on its way to
 * each, and the next holds the newest fact under each key. So a slow machine costs no more memory
 * than there are keys.
 */
final class Replicator implements Members.Listener {
  private static final int MESSAGE_BYTES = 1 << 20;

  /** Limits the rate, so that no peer can flood the cluster by keeping its channel large. */
  private static final int BYTES_PER_MILLISECOND = 10_000;

  private static final Duration PATIENCE = Duration.ofSeconds(3);
  private static final Duration RETRY_PAUSE = Duration.ofMillis(100);

  private final MachineMessenger messenger;
  private final Scheduler scheduler;
  private final Duration pause;

  /** Only its tasks touch the maps below, and the queues in them. */
  private final SerialExecutor owner;

  private final Map<Object, Supplier<Sent.Fact>> lasting = new HashMap<>();
  private final Map<String, MachineQueue> queues = new HashMap<>();

  /** What one machine has yet to hear. */
  private static final class MachineQueue {
    private final Map<Object, Supplier<Sent.Fact>> waiting = new LinkedHashMap<>();
    private CompletableFuture<Void> drained = CompletableFuture.completedFuture(null);
  }

  /** The pause lies between two messages to one machine. */
  Replicator(Members members, MachineMessenger messenger, Scheduler scheduler, Duration pause) {
    this.messenger = messenger;
    this.scheduler = scheduler;
    this.pause = pause;
    this.owner = new SerialExecutor(scheduler, "sharing facts with the cluster");
    members.listen(this);
    members.removal().thenRunAsync(queues::clear, owner);
  }

  /** Tells today's machines, and those that join before the key is released. */
  void hold(Object key, Supplier<Sent.Fact> fact) {
    owner.execute(
        () -> {
          lasting.put(key, fact);
          queues.forEach((machine, queue) -> add(machine, queue, key, fact));
        });
  }

  void release(Object key) {
    owner.execute(() -> lasting.remove(key));
  }

  /** Tells only today's machines. */
  void pass(Object key, Sent.Fact fact) {
    owner.execute(
        () -> {
          lasting.remove(key);
          queues.forEach((machine, queue) -> add(machine, queue, key, () -> fact));
        });
  }

  /** Completes once the others have heard all that there is, or when the time is up. */
  CompletableFuture<Void> heard(Duration patience) {
    return scheduler.completeAfter(
        patience,
        CompletableFuture.supplyAsync(
                () -> queues.values().stream().map(queue -> queue.drained).toList(), owner)
            .thenCompose(Futures::all)
            .thenRun(() -> {}));
  }

  @Override
  public void onJoined(String machine) {
    owner.execute(
        () -> {
          MachineQueue queue = new MachineQueue();
          queues.put(machine, queue);
          lasting.forEach((key, fact) -> add(machine, queue, key, fact));
        });
  }

  @Override
  public void onGone(String machine) {
    owner.execute(() -> queues.remove(machine));
  }

  private void add(String machine, MachineQueue queue, Object key, Supplier<Sent.Fact> fact) {
    queue.waiting.put(key, fact);
    if (queue.drained.isDone()) {
      queue.drained = new CompletableFuture<>();
      owner.execute(() -> send(machine, queue));
    }
  }

  private void send(String machine, MachineQueue queue) {
    if (queue.waiting.isEmpty() || !queues.containsKey(machine)) {
      queue.drained.complete(null);
      return;
    }
    Map<Object, Supplier<Sent.Fact>> sent = new HashMap<>();
    Sent.Packet.Facts.Builder facts = Sent.Packet.Facts.newBuilder();
    int bytes = 0;
    while (bytes < MESSAGE_BYTES && !queue.waiting.isEmpty()) {
      Object key = queue.waiting.keySet().iterator().next();
      Supplier<Sent.Fact> next = Objects.requireNonNull(queue.waiting.remove(key));
      Sent.Fact fact = next.get();
      sent.put(key, next);
      facts.addFacts(fact);
      bytes += fact.getSerializedSize();
    }
    Duration wait = Duration.ofMillis(Math.max(pause.toMillis(), bytes / BYTES_PER_MILLISECOND));
    scheduler
        .background()
        .watch(
            "telling another machine",
            messenger
                .ask(machine, MachineMessenger.packet().setFacts(facts), PATIENCE)
                .whenCompleteAsync(
                    (answer, error) -> {
                      if (error != null) {
                        sent.forEach(queue.waiting::putIfAbsent);
                      }
                      scheduler.after(
                          error == null ? wait : wait.plus(RETRY_PAUSE),
                          () -> owner.execute(() -> send(machine, queue)));
                    },
                    owner),
            Reason.TIMED_OUT);
  }
}
