package io.sluice.protocol.liquidity;

import java.time.Duration;
import java.time.Instant;

/**
 * The hub's withdrawals that a party has rejected, or has left just before, since the last one that
 * was made. Each ends at once, so no single one shows how long that has gone on.
 */
public record RefusedWithdrawals(Instant first, Instant last, int count) {
  public static final RefusedWithdrawals NONE =
      new RefusedWithdrawals(Instant.EPOCH, Instant.EPOCH, 0);

  /** An honest party may refuse one or two, as when its view of the chain is behind. */
  private static final int FEWEST = 3;

  public RefusedWithdrawals plusOne(Instant now) {
    return counts(now)
        ? new RefusedWithdrawals(first, now, count + 1)
        : new RefusedWithdrawals(now, now, 1);
  }

  public boolean counts(Instant now) {
    return count > 0 && last.plus(Move.WEEK).isAfter(now);
  }

  /** Zero once the hub has not asked for a day. */
  Duration lasted(Instant now) {
    return count >= FEWEST && last.plus(Move.DAY).isAfter(now)
        ? Duration.between(first, last)
        : Duration.ZERO;
  }
}
