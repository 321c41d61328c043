package io.sluice.protocol.message;

import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.value.ChannelId;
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

  /** With no failure: the brief is on the tower's disk, and the tower is fit to act on it. */
  record GuardAnswer(ChannelId channel, long serial, @Nullable Failure failure)
      implements TowerMessage {}

  /** The tower may forget the channel. */
  record Release(ChannelId channel) implements TowerMessage {}
}
