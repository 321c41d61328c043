package io.sluice.protocol.message;

import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.ledger.SignedHalf;
import io.sluice.protocol.value.ChannelId;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Between a node and its watchtower. */
public sealed interface TowerMessage extends PeerMessage {
  ChannelId channel();

  /** Hands over a brief. The serial number ties the answer to it. */
  record Guard(long serial, Brief brief) implements TowerMessage {
    @Override
    public ChannelId channel() {
      return brief.params().id();
    }
  }

  /**
   * With no failure: the brief is on the tower's disk, and the tower is fit to act on it.
   *
   * @param newerHalves those that the tower has in place of the brief's, for a client that lost
   *     data
   */
  record GuardAnswer(
      ChannelId channel, long serial, @Nullable Failure failure, List<SignedHalf> newerHalves)
      implements TowerMessage {
    public GuardAnswer {
      newerHalves = List.copyOf(newerHalves);
    }
  }

  /** The tower may forget the channel. */
  record Release(ChannelId channel) implements TowerMessage {}
}
