package io.sluice.protocol.simulation.world;

import io.sluice.protocol.chain.LedgerCall;
import io.sluice.protocol.message.ChannelMessage;

/**
 * How a node departs from the protocol. Its rules still run, but see and do only what this lets
 * through.
 */
public interface Conduct {
  Conduct HONEST = new Conduct() {};

  default boolean hears(ChannelHost host, ChannelMessage message) {
    return true;
  }

  default boolean says(ChannelHost host, ChannelMessage message) {
    return true;
  }

  default boolean submits(ChannelHost host, LedgerCall call) {
    return true;
  }
}
