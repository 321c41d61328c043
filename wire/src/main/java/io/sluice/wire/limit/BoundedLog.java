package io.sluice.wire.limit;

import io.github.bucket4j.Bucket;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.slf4j.Logger;
import org.slf4j.event.Level;

/**
 * A rate-limited log, for lines that a stranger can cause. Each kind may log a burst of lines, and
 * then one now and then.
 */
public final class BoundedLog {
  public static final int BURST = 10;
  public static final Duration BETWEEN_LINES = Duration.ofSeconds(10);

  private final Logger log;
  private final Level level;
  private final Map<Object, Kind> kinds = new ConcurrentHashMap<>();

  private static final class Kind {
    final AtomicLong leftOut = new AtomicLong();
    final Bucket lines =
        Bucket.builder()
            .addLimit(limit -> limit.capacity(BURST).refillGreedy(1, BETWEEN_LINES))
            .withNanosecondPrecision()
            .build();
  }

  public BoundedLog(Logger log, Level level) {
    this.log = log;
    this.level = level;
  }

  /**
   * Logs "what who: why".
   *
   * @param kind one of a few values, and never a client's own
   */
  public void write(Object kind, String what, Object who, Object why) {
    Kind known = kinds.computeIfAbsent(kind, first -> new Kind());
    if (known.lines.tryConsume(1)) {
      long leftOut = known.leftOut.getAndSet(0);
      String more = leftOut == 0 ? "" : " (and " + leftOut + " more since the last such line)";
      log.atLevel(level).log("{} {}: {}{}", what, who, why, more);
    } else {
      known.leftOut.incrementAndGet();
    }
  }
}
