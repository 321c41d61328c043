package io.sluice.protocol.chain;

import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;

/**
 * How long a node leaves between two looks at a chain. Every margin allows for a head that is as
 * old as {@code staleness}, and no pause comes near that. So the pace decides how soon a node
 * reacts and what its provider charges, and never whether a duty is met.
 *
 * @param interval the shortest pause
 */
public record PollPace(Duration interval, Duration staleness) {
  /** Whoever sets less than this default wants speed, as on a local chain. */
  private static final Duration STEADY_BELOW = Duration.ofSeconds(2);

  /** That of the default staleness. A longer staleness should not make a node slower. */
  private static final Duration LONGEST_IDLE = Duration.ofSeconds(72);

  /** A wait ends about this fraction later than it would with no pauses. */
  private static final int WAIT_PER_PAUSE = 20;

  /** Whether the node looks at every interval, with or without a duty. */
  public boolean isSteady() {
    return interval.compareTo(STEADY_BELOW) < 0;
  }

  /** While nothing waits. The rest of the staleness is for a block's age and a failover. */
  public Duration idle() {
    return isSteady()
        ? interval
        : longer(interval, shorter(LONGEST_IDLE, staleness.multipliedBy(3).dividedBy(5)));
  }

  /** Short at first and then ever longer, so that a wait that never ends costs little. */
  public Duration whileWaiting(Instant since, Instant now) {
    return since.isAfter(now)
        ? idle()
        : bounded(Duration.between(since, now).dividedBy(WAIT_PER_PAUSE));
  }

  /**
   * The pause that an expectation asks for.
   *
   * @param allowanceLeft whether other parties may still make the node look early
   */
  public Duration pauseFor(Expectation expected, Instant now, boolean allowanceLeft) {
    Duration wanted = whileWaiting(expected.since(), now);
    return switch (expected.kind()) {
      case OWN -> wanted;
      case NEWS -> allowanceLeft ? wanted : longer(wanted, withoutAllowance());
      case CONFIRMED_TIME -> allowanceLeft ? wanted : idle();
    };
  }

  /**
   * The shortest pause that others can bring about for free. A payer repeats a rejected payment for
   * 31 s, so the payee still sees its deposit in time.
   */
  public Duration withoutAllowance() {
    return bounded(idle().dividedBy(3));
  }

  /**
   * The pause that keeps the view fresh. It is shorter under a head that was old when it came, and
   * grows again while the chain stands still.
   */
  public Duration toStayFresh(Instant freshUntil, Instant now) {
    Duration left = Duration.between(now, freshUntil);
    return left.isNegative()
        ? bounded(shorter(left.negated(), idle()).dividedBy(4))
        : bounded(longer(left.minus(staleness.dividedBy(4)), left.dividedBy(2)));
  }

  /** The chain's time as it most likely is. For a term that users choose, and never for a lock. */
  public Instant likelyTime(Instant headTime, Instant now) {
    return isSteady() || headTime.isAfter(now)
        ? headTime
        : Instant.ofEpochSecond(now.getEpochSecond());
  }

  private Duration bounded(Duration pause) {
    return longer(interval, shorter(idle(), pause));
  }

  private static Duration shorter(Duration one, Duration other) {
    return Collections.min(List.of(one, other));
  }

  private static Duration longer(Duration one, Duration other) {
    return Collections.max(List.of(one, other));
  }
}
