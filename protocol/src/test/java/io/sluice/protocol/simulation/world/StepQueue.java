package io.sluice.protocol.simulation.world;

import java.time.Duration;
import java.time.Instant;
import java.util.PriorityQueue;

/**
 * The simulation's only clock. Steps run in order of time, then in the order in which they were
 * planned.
 */
public final class StepQueue {
  private static final Instant START = Instant.parse("2030-01-01T00:00:00Z");

  private final PriorityQueue<Step> steps = new PriorityQueue<>();
  private long nowMillis;
  private long planned;

  private record Step(long atMillis, long number, Runnable action) implements Comparable<Step> {
    @Override
    public int compareTo(Step other) {
      return atMillis == other.atMillis
          ? Long.compare(number, other.number)
          : Long.compare(atMillis, other.atMillis);
    }
  }

  public long millis() {
    return nowMillis;
  }

  public Instant now() {
    return START.plusSeconds(nowMillis / 1000);
  }

  public void after(long millis, Runnable action) {
    steps.add(new Step(nowMillis + millis, planned++, action));
  }

  public void at(Instant time, Runnable action) {
    after(Math.max(0, Duration.between(START, time).toMillis() - nowMillis), action);
  }

  public void every(long millis, Runnable action) {
    after(
        millis,
        () -> {
          action.run();
          every(millis, action);
        });
  }

  void advance(long millis) {
    long end = nowMillis + millis;
    while (!steps.isEmpty() && steps.peek().atMillis() <= end) {
      Step step = steps.remove();
      nowMillis = step.atMillis();
      step.action().run();
    }
    nowMillis = end;
  }
}
