package io.sluice.hub.time;

import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Takes the outcome of work that no caller waits for, so that no failure goes unseen. Each kind of
 * work has a name, such as "the payouts". Its failures are logged, and raise an alarm if they go on
 * for a minute with no success.
 */
public final class BackgroundWork {
  private static final Logger LOG = LoggerFactory.getLogger(BackgroundWork.class);
  private static final Duration MINUTE = Duration.ofMinutes(1);

  /** Work that is never tried again cannot clear its own alarm. */
  private static final Duration FORGOTTEN_AFTER = Duration.ofMinutes(15);

  private final TimeSource time;
  private final Map<String, Failing> failing = new ConcurrentHashMap<>();

  /** The failures of one kind of work since its last success. Times are in nanoseconds. */
  private record Failing(long first, long last, long logged, String cause) {}

  BackgroundWork(TimeSource time) {
    this.time = time;
  }

  /** The name must be a constant: memory is kept for each. */
  @SuppressWarnings("FutureReturnValueIgnored") // It cannot fail.
  public void watch(String name, CompletableFuture<?> work) {
    start(name, () -> work);
  }

  public void run(String name, Runnable task) {
    watch(name, CompletableFuture.completedFuture(name).thenRun(task));
  }

  /** One sentence for each kind of work that keeps failing. */
  public List<String> alarms() {
    long now = time.nanoTime();
    failing.values().removeIf(one -> now - one.last() > FORGOTTEN_AFTER.toNanos());
    return failing.entrySet().stream()
        .filter(one -> one.getValue().last() - one.getValue().first() >= MINUTE.toNanos())
        .map(one -> "The node keeps failing at " + one.getKey() + ": " + one.getValue().cause())
        .sorted()
        .toList();
  }

  /** The future ends with the work, and never fails. */
  CompletableFuture<?> start(String name, Supplier<? extends CompletableFuture<?>> work) {
    return CompletableFuture.completedFuture(name)
        .thenCompose(unused -> work.get().thenRun(() -> {}))
        .handle(
            (value, error) ->
                error == null ? failing.remove(name) : failed(name, Faults.causeOf(error)));
  }

  /** A refusal is logged once a minute, since an outage repeats it at every try. */
  private @Nullable Failing failed(String name, Throwable error) {
    RefusedException refusal = RefusedException.in(error).orElse(null);
    if (refusal == null) {
      LOG.error("The node failed at {}", name, error);
    } else if (refusal.reason() == Reason.SHUTTING_DOWN) {
      return null;
    }
    String cause = refusal == null ? "the log has the cause" : refusal.failure().detail();
    long now = time.nanoTime();
    return failing.compute(
        name,
        (same, before) -> {
          if (before != null && now - before.logged() < MINUTE.toNanos()) {
            return new Failing(before.first(), now, before.logged(), cause);
          }
          if (refusal != null) {
            LOG.warn("The node failed at {}: {}", name, cause);
          }
          return new Failing(before == null ? now : before.first(), now, now, cause);
        });
  }
}
