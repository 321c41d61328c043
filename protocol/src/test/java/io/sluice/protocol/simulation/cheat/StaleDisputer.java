package io.sluice.protocol.simulation.cheat;

import io.sluice.protocol.chain.LedgerCall;
import io.sluice.protocol.ledger.SignedHalf;
import io.sluice.protocol.message.ChannelMessage;
import io.sluice.protocol.simulation.world.ChannelHost;
import io.sluice.protocol.simulation.world.World;
import java.util.ArrayList;
import java.util.List;

/** Disputes with any co-signed halves that it has ever held. */
final class StaleDisputer extends Script {
  private final List<SignedHalf> own = new ArrayList<>();
  private final List<SignedHalf> other = new ArrayList<>();

  StaleDisputer(World world, ChannelHost host) {
    super(world, host);
    remember();
    within(
        90,
        () -> {
          strike(Cheat.DISPUTES_WITH_OLD_HALVES);
          forger.dispute(world.pick(own), world.chance(0.5) ? otherHalf() : world.pick(other));
          // It goes on paying and being paid while the dispute is unconfirmed.
          within(20, () -> gone = true);
        });
  }

  @Override
  boolean says(ChannelMessage message) {
    remember();
    return true;
  }

  @Override
  boolean submits(LedgerCall call) {
    return !(call instanceof LedgerCall.Dispute);
  }

  private void remember() {
    own.add(ownHalf());
    other.add(otherHalf());
  }
}
