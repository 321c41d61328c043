package io.sluice.protocol.gasless;

import java.time.Duration;
import java.time.Instant;

/**
 * Lets something happen a number of times at once, and once more after each refill.
 *
 * @param fullAt when all that was spent will have come back
 */
public record Allowance(int size, Duration refill, Instant fullAt) {
  /** It is negative while more was spent than there was. */
  public long left(Instant now) {
    long owedMillis = now.isBefore(fullAt) ? Duration.between(now, fullAt).toMillis() : 0;
    return size + Math.floorDiv(-owedMillis, refill.toMillis());
  }

  public Allowance spent(Instant now) {
    return new Allowance(size, refill, (now.isBefore(fullAt) ? fullAt : now).plus(refill));
  }
}
