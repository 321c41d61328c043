package io.sluice.protocol.liquidity;

import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.ChannelId;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;

/**
 * Where the hub tries no circle for now. A circle that is held up may cost it a reveal, and its
 * hubs nothing, so those have a daily total for the whole node. It is not safe for two threads.
 */
public final class CirclePauses {
  static final int MOST_HELD_UP = 4;

  private static final Duration AFTER_FAILURE = Duration.ofMinutes(10);

  private final Map<Place, Instant> failedUntil = new HashMap<>();
  private final Map<Place, Instant> heldUpUntil = new HashMap<>();

  /** The channel that a circle refills, and the token. */
  public record Place(ChannelId channel, Address token) {}

  /** How a try has ended. */
  public enum Outcome {
    /** The funds are back, and settled. */
    DONE,
    /** There was no circle, or its payment failed. */
    FAILED,
    /** The payment was sent, and was not settled in time at both ends. */
    HELD_UP
  }

  public void note(Place place, Outcome outcome, Instant now) {
    if (outcome == Outcome.FAILED) {
      failedUntil.put(place, now.plus(AFTER_FAILURE));
    } else if (outcome == Outcome.HELD_UP) {
      heldUpUntil.put(place, now.plus(Move.DAY));
    }
  }

  /** Each of the circles that are under way may yet be held up. */
  public boolean allows(Place place, int underWay, Instant now) {
    failedUntil.values().removeIf(now::isAfter);
    heldUpUntil.values().removeIf(now::isAfter);
    return underWay + heldUpUntil.size() < MOST_HELD_UP
        && !failedUntil.containsKey(place)
        && !heldUpUntil.containsKey(place);
  }
}
