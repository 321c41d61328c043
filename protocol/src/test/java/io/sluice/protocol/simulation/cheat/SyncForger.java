package io.sluice.protocol.simulation.cheat;

import io.sluice.protocol.crypto.Signature;
import io.sluice.protocol.ledger.Half;
import io.sluice.protocol.ledger.SignedHalf;
import io.sluice.protocol.message.ChannelMessage;
import io.sluice.protocol.message.Operation;
import io.sluice.protocol.simulation.world.ChannelHost;
import io.sluice.protocol.simulation.world.Settings;
import io.sluice.protocol.simulation.world.World;
import io.sluice.protocol.value.Amount;
import java.util.ArrayList;
import java.util.List;

/**
 * Shows, in a Sync, halves that the other party never signed, or that are old, or the wrong way
 * round.
 */
final class SyncForger extends Script {
  private final List<SignedHalf> seen = new ArrayList<>();

  SyncForger(World world, ChannelHost host) {
    super(world, host);
  }

  @Override
  boolean says(ChannelMessage message) {
    if (world.chance(0.3)) {
      strike(Cheat.FORGES_A_SYNC);
      seen.add(ownHalf());
      seen.add(otherHalf());
      host.send(new ChannelMessage.Sync(host.id(), forge(), forge(), true));
    }
    return true;
  }

  private SignedHalf forge() {
    SignedHalf real = world.pick(seen);
    if (world.chance(0.3)) {
      return real;
    }
    List<Operation> gift = List.of(new Operation.Pay(Settings.TOKEN, Amount.of(1000)));
    Half half =
        Operation.applyAll(real.half(), gift, real.version() + world.pick(List.of(0, 1, 1000)));
    Signature own = forger.sign(half);
    return new SignedHalf(
        half,
        world.chance(0.5) ? own : real.payerSignature(),
        world.chance(0.5) ? own : real.payeeSignature());
  }
}
