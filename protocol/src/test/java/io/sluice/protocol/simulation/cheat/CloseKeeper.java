package io.sluice.protocol.simulation.cheat;

import io.sluice.protocol.chain.LedgerCall;
import io.sluice.protocol.message.ChannelMessage;
import io.sluice.protocol.simulation.world.ChannelHost;
import io.sluice.protocol.simulation.world.World;

/** Takes the other party's signature on a Close, keeps its own, and may use both much later. */
final class CloseKeeper extends Script {
  private boolean submitting;

  CloseKeeper(World world, ChannelHost host) {
    super(world, host);
    within(900, () -> submitting = true);
  }

  @Override
  boolean says(ChannelMessage message) {
    if (message instanceof ChannelMessage.Close close && close.signature() != null) {
      strike(Cheat.KEEPS_A_SIGNED_CLOSE);
      host.send(new ChannelMessage.Close(host.id(), close.finalVersion(), null));
      return false;
    }
    return true;
  }

  @Override
  boolean submits(LedgerCall call) {
    return submitting;
  }
}
