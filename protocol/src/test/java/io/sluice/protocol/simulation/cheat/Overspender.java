package io.sluice.protocol.simulation.cheat;

import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.message.Operation;
import io.sluice.protocol.route.LockNote;
import io.sluice.protocol.simulation.world.ChannelHost;
import io.sluice.protocol.simulation.world.Settings;
import io.sluice.protocol.simulation.world.World;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import java.util.List;

/** Offers more than it has, in a payment, a lock or a withdrawal, and in one step or two. */
final class Overspender extends Script {
  Overspender(World world, ChannelHost host) {
    super(world, host);
    within(70, this::overspend);
    within(70, this::overspend);
  }

  private void overspend() {
    strike(Cheat.OVERSPENDS);
    Address asset = world.pick(List.of(Settings.COIN, Settings.TOKEN));
    Amount all = host.other().state().spendable(host.node().address(), asset);
    Amount more = Amount.of(world.pick(List.of(1, 5000)));
    Lock lock =
        new Lock(
            ownHalf().half().lastLockId() + 1,
            asset,
            more,
            world.newSecret().hash(),
            world.steps.now().plusSeconds(60));
    Operation extra =
        world.pick(
            List.of(
                new Operation.Pay(asset, more),
                new Operation.Withdraw(asset, more, null),
                new Operation.AddLock(lock, LockNote.NONE)));
    forger.offer(
        world.chance(0.5)
            ? List.of(new Operation.Pay(asset, all), extra)
            : List.of(new Operation.Pay(asset, all.plus(more))));
  }
}
