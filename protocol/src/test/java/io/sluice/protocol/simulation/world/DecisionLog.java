package io.sluice.protocol.simulation.world;

import io.sluice.protocol.rules.Decision;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.rules.NodeContext;
import java.util.List;

/** Follows what each end of a channel decides, and which of its decisions outlast a crash. */
public interface DecisionLog {
  DecisionLog NONE = new DecisionLog() {};

  default void decided(ChannelHost host, NodeContext node, List<Input> inputs, Decision decision) {}

  /** All that it has decided is in its journal, which now has this many entries. */
  default void stored(ChannelHost host, int entries) {}

  /** A cheater has made its move in this channel. */
  default void cheated(ChannelHost cheater) {}

  /** It has forgotten all that it had not stored. */
  default void loaded(ChannelHost host) {}

  /** Its journal is back at this many entries. */
  default void restored(ChannelHost host, int entries) {}
}
