package io.sluice.hub.channel;

import io.sluice.persistence.node.ChannelRow;
import io.sluice.protocol.route.HopTerms;
import io.sluice.protocol.route.Stop;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.ChannelId;
import java.util.concurrent.CompletableFuture;

/** What the channels and their directory tell the rest of a cluster. No call blocks. */
public interface OtherMachines {
  /** For a node that is one machine. */
  OtherMachines NONE = new OtherMachines() {};

  /** How many machines the node has, this one included. */
  default int count() {
    return 1;
  }

  default boolean mayLoseRequests() {
    return false;
  }

  /** Whether the channel may be running on this machine. */
  default boolean isHere(ChannelId id) {
    return true;
  }

  /** After each decision on this machine, and before its directory hears of it. */
  default void stored(ChannelState state, long sequence) {}

  default void unloaded(ChannelId id) {}

  /** Takes the state in an answer from a channel, which may run on another machine. */
  default void heard(ChannelState state, long sequence) {}

  /** Completes once the others should know the new channel. */
  default CompletableFuture<?> listed(ChannelRow row) {
    return CompletableFuture.completedFuture(row);
  }

  default void quoted(Asset from, Stop to, HopTerms terms) {}
}
