package io.sluice.protocol.simulation.cheat;

import io.sluice.protocol.message.ChannelMessage;
import io.sluice.protocol.simulation.world.ChannelHost;
import io.sluice.protocol.simulation.world.World;

/** Stops for good, in the middle of whatever it was doing. */
final class Vanisher extends Script {
  Vanisher(World world, ChannelHost host) {
    super(world, host);
  }

  @Override
  boolean says(ChannelMessage message) {
    if (world.chance(0.08)) {
      strike(Cheat.VANISHES);
      gone = true;
      if (world.chance(0.5)) {
        world.network.cut(host.node(), host.counterparty());
      }
    }
    return !gone;
  }
}
