package io.sluice.protocol.rules;

import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.relay.HubLoad;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.state.IncomingLock;
import java.util.Optional;

/**
 * Refuses the forwards that a hub could serve only late. A lock is refused before it has an
 * outgoing channel, so no forward of it can exist.
 */
public final class LoadShedding {
  private static final Failure OVERLOADED =
      Reason.BUSY.because(
          "the hub is overloaded, and this channel has its share of the forwards; try again");

  private final Draft draft;

  /** The forwards that this decision may still start, or -1 until they are counted. */
  private int room = -1;

  LoadShedding(Draft draft) {
    this.draft = draft;
  }

  /** What the channel adds to its machine's {@link HubLoad}. */
  public static int recentForwards(Decision decision) {
    return recentForwards(decision.state(), decision.scratch());
  }

  /** Takes a place for one more forward, or says why there is none. */
  Optional<Failure> admit() {
    if (room < 0) {
      room = draft.node.router().load().roomFor(recentForwards(draft.state(), draft.scratch));
    }
    if (room == 0) {
      return Optional.of(OVERLOADED);
    }
    room--;
    return Optional.empty();
  }

  private static int recentForwards(ChannelState state, Scratch scratch) {
    int count = 0;
    for (IncomingLock incoming : state.incoming().locks().values()) {
      if (incoming.outgoing() != null && scratch.recentLocks.includes(incoming.id())) {
        count++;
      }
    }
    return count;
  }
}
