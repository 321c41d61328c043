package io.sluice.protocol.invoice;

import io.sluice.protocol.chain.Timing;
import io.sluice.protocol.route.LockPlan;
import io.sluice.protocol.value.Bytes;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;

/**
 * How long a payee may hold a payment before it settles or cancels it. An invoice says so in its
 * payee data, and has that time in its margin, so a payer that knows nothing of holds still gives
 * its lock enough time, or refuses.
 */
public final class HoldTime {
  private static final Duration USUAL = Duration.ofDays(1);

  /** The issue time and the seconds. Payee data that carries an invoice's terms is longer. */
  private static final int LENGTH = IssueTime.LENGTH + Integer.BYTES;

  private HoldTime() {}

  public static Bytes asPayeeData(Instant issued, Duration hold) {
    Bytes issueTime = IssueTime.asPayeeData(issued, /* takesParts= */ true);
    return hold.isZero()
        ? issueTime
        : Bytes.of(
            ByteBuffer.allocate(LENGTH)
                .put(issueTime.toBytes())
                .putInt(Math.toIntExact(hold.toSeconds()))
                .array());
  }

  /** Zero for an invoice that is settled at once. */
  public static Duration in(Bytes payeeData) {
    return payeeData.length() == LENGTH && IssueTime.saysTakesParts(payeeData)
        ? Duration.ofSeconds(
            Integer.toUnsignedLong(ByteBuffer.wrap(payeeData.toBytes()).getInt(IssueTime.LENGTH)))
        : Duration.ZERO;
  }

  /** What a lock must have left when it arrives: the hold, and then the time to secure it. */
  public static Duration marginFor(Duration hold, Timing timing) {
    return hold.isZero() ? timing.margin() : timing.margin().plus(timing.inclusion()).plus(hold);
  }

  /** For a payer one hub away, if both channels have this dispute timeout. It may be negative. */
  public static Duration longest(Duration disputeTimeout, Timing timing) {
    return LockPlan.longestLife(disputeTimeout)
        .minus(timing.hopGap())
        .minus(timing.margin())
        .minus(timing.inclusion())
        .minus(timing.staleness());
  }

  /** A day, unless that would leave no time for a payer that is further away. */
  public static Duration usual(Duration longest) {
    return Duration.ofSeconds(
        Math.max(1, Math.min(USUAL.toSeconds(), longest.toSeconds() * 4 / 5)));
  }
}
