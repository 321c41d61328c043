package io.sluice.protocol.simulation.world;

import io.sluice.protocol.chain.LedgerCall;
import io.sluice.protocol.message.ChannelMessage;

/**
 * How a node departs from the protocol. Its rules still run, but see and do only what this lets
 * through.
 */
public interface Misbehavior {
  Misbehavior HONEST = new Misbehavior() {};

  /** Its rules are cut off, apart from Sync, so that a script can speak for it. */
  Misbehavior MUTE =
      new Misbehavior() {
        @Override
        public boolean hears(ChannelHost host, ChannelMessage message) {
          return message instanceof ChannelMessage.Sync;
        }

        @Override
        public boolean says(ChannelHost host, ChannelMessage message) {
          return hears(host, message);
        }

        @Override
        public boolean submits(ChannelHost host, LedgerCall call) {
          return false;
        }
      };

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
