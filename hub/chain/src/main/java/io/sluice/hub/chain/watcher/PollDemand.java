package io.sluice.hub.chain.watcher;

import io.sluice.hub.time.Scheduler;
import io.sluice.protocol.chain.Expectation;
import io.sluice.protocol.chain.PollPace;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/**
 * Gathers what the node expects of the watcher's next poll. Keys are free, so the early polls that
 * other parties cause come out of one allowance for the whole node.
 */
final class PollDemand {
  /** About eight waits for a transaction and its confirmation. */
  private static final int ALLOWANCE_POLLS = 600;

  private static final Duration ONE_MORE_EVERY = Duration.ofMinutes(2);

  private final PollPace pace;
  private final Scheduler scheduler;
  private final Set<Expectation.Kind> expected = EnumSet.noneOf(Expectation.Kind.class);
  private final List<CompletableFuture<Void>> callers = new ArrayList<>();
  private long lastPollNanos;

  /** When the allowance will be whole again. */
  private long wholeAtNanos;

  /**
   * What one poll is to do.
   *
   * @param needsConfirmed whether it must read the confirmed block, even with no log for the node
   * @param callers those who wait for its end
   */
  record Round(boolean needsConfirmed, List<CompletableFuture<Void>> callers) {}

  PollDemand(PollPace pace, Scheduler scheduler) {
    this.pace = pace;
    this.scheduler = scheduler;
    this.lastPollNanos = scheduler.nanoTime();
    this.wholeAtNanos = lastPollNanos;
  }

  /** Gives the longest pause that may follow the last poll. */
  synchronized Duration expect(Expectation expectation) {
    if (expectation.since().isAfter(scheduler.now())) {
      return pace.idle();
    }
    expected.add(expectation.kind());
    boolean allowanceLeft =
        wholeAtNanos - scheduler.nanoTime() < ONE_MORE_EVERY.toNanos() * ALLOWANCE_POLLS;
    return pace.pauseFor(expectation, scheduler.now(), allowanceLeft);
  }

  synchronized CompletableFuture<Void> nextPoll() {
    CompletableFuture<Void> polled = new CompletableFuture<>();
    callers.add(polled);
    return polled;
  }

  synchronized Round begin() {
    long now = scheduler.nanoTime();
    boolean own = expected.contains(Expectation.Kind.OWN);
    boolean early = now - lastPollNanos < pace.withoutAllowance().toNanos();
    if (early && !own && !expected.isEmpty()) {
      wholeAtNanos = now + Math.max(0, wholeAtNanos - now) + ONE_MORE_EVERY.toNanos();
    }
    Round round =
        new Round(own || expected.contains(Expectation.Kind.CONFIRMED_TIME), List.copyOf(callers));
    lastPollNanos = now;
    expected.clear();
    callers.clear();
    return round;
  }
}
