package io.sluice.hub.time;

import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Takes the outcome of work that no caller waits for, so that no failure goes unseen. Each kind of
 * work has a name, such as "paying out". Its failures are logged, and raise an alarm if they go on
 * for a minute with no success.
 */
public final class BackgroundWork {
  private static final Logger LOG = LoggerFactory.getLogger(BackgroundWork.class);
  private static final Duration MINUTE = Duration.ofMinutes(1);

  /** Work that is never tried again cannot clear its own alarm. */
  private static final Duration FORGOTTEN_AFTER = Duration.ofMinutes(15);

  /** The chain and the database raise their own alarms, where one outage would raise many here. */
  private static final Set<Reason> WITH_OWN_ALARM =
      Set.of(
          Reason.STORAGE_FAILED,
          Reason.CHAIN_UNREACHABLE,
          Reason.CHAIN_STALE,
          Reason.NO_GAS,
          Reason.TRANSACTION_FAILED);

  private final TimeSource time;
  private final Map<String, Failing> failing = new ConcurrentHashMap<>();

  private final Map<String, Long> warnedAt = new ConcurrentHashMap<>();

  /** The failures of one kind of work since its last success. Times are in nanoseconds. */
  private record Failing(long first, long last, Reason reason) {}

  BackgroundWork(TimeSource time) {
    this.time = time;
  }

  /**
   * Takes work that is under way.
   *
   * @param name a constant, since memory is kept for each
   * @param expected refusals that are a normal end of this work, or that a stranger can cause
   */
  @SuppressWarnings("FutureReturnValueIgnored") // It cannot fail.
  public void watch(String name, CompletableFuture<?> work, Reason... expected) {
    start(name, () -> work, expected);
  }

  public void run(String name, Runnable task) {
    watch(name, CompletableFuture.completedFuture(name).thenRun(task));
  }

  /** One sentence for each kind of work that keeps failing. None holds a peer's words. */
  public List<String> alarms() {
    long now = time.nanoTime();
    failing.values().removeIf(one -> now - one.last() > FORGOTTEN_AFTER.toNanos());
    return failing.entrySet().stream()
        .filter(one -> one.getValue().last() - one.getValue().first() >= MINUTE.toNanos())
        .filter(one -> !WITH_OWN_ALARM.contains(one.getValue().reason()))
        .map(
            one ->
                "The node keeps failing at %s (%s). The log has the cause."
                    .formatted(one.getKey(), one.getValue().reason().name()))
        .sorted()
        .toList();
  }

  /** The future ends with the work, and never fails. */
  CompletableFuture<?> start(
      String name, Supplier<? extends CompletableFuture<?>> work, Reason... expected) {
    return CompletableFuture.completedFuture(name)
        .thenCompose(unused -> work.get().thenRun(() -> {}))
        .handle(
            (value, error) ->
                error == null
                    ? failing.remove(name)
                    : failed(name, Faults.causeOf(error), expected));
  }

  /** A refusal is logged once a minute, since an outage repeats it at every try. */
  private @Nullable Failing failed(String name, Throwable error, Reason... expected) {
    RefusedException refusal = RefusedException.in(error).orElse(null);
    if (refusal == null) {
      LOG.error("The node failed at {}", name, error);
    } else if (refusal.reason() == Reason.SHUTTING_DOWN
        || List.of(expected).contains(refusal.reason())) {
      LOG.debug("The node gave up {}: {}", name, refusal.getMessage());
      return null;
    }
    Reason reason = refusal == null ? Reason.UNSPECIFIED : refusal.reason();
    long now = time.nanoTime();
    Long warned = warnedAt.get(name);
    if (refusal != null && (warned == null || now - warned >= MINUTE.toNanos())) {
      warnedAt.put(name, now);
      LOG.warn("The node failed at {}: {}", name, refusal.getMessage());
    }
    return failing.compute(
        name, (same, before) -> new Failing(before == null ? now : before.first(), now, reason));
  }
}
