package io.sluice.protocol.simulation.cheat;

import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.message.ChannelMessage;
import io.sluice.protocol.message.Operation;
import io.sluice.protocol.message.Outcome;
import io.sluice.protocol.simulation.world.ChannelHost;
import io.sluice.protocol.simulation.world.World;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * Takes a lock's secret and never pays: it offers to cancel the lock, at once and around its
 * expiry.
 */
final class Defaulter extends Script {
  private final Set<Long> owed = new HashSet<>();

  Defaulter(World world, ChannelHost host) {
    super(world, host);
  }

  @Override
  boolean hears(ChannelMessage message) {
    if (!(message instanceof ChannelMessage.Resolve resolve)) {
      return true;
    }
    for (ChannelMessage.Resolution resolution : resolve.resolutions()) {
      find(resolution.lockId())
          .filter(lock -> resolution.outcome() instanceof Outcome.Revealed && owed.add(lock.id()))
          .ifPresent(
              lock -> {
                if (world.chance(0.3)) {
                  within(20, () -> cancel(lock.id()));
                }
                world.steps.at(
                    lock.expiry().plusSeconds(world.random.nextInt(20)), () -> cancel(lock.id()));
              });
    }
    return false;
  }

  @Override
  boolean says(ChannelMessage message) {
    return !(message instanceof ChannelMessage.Update update
        && update.operations().stream().anyMatch(Operation.SettleLock.class::isInstance));
  }

  private void cancel(long lockId) {
    if (find(lockId).isPresent()) {
      strike(Cheat.CANCELS_A_REVEALED_LOCK);
      forger.offer(List.of(new Operation.CancelLock(lockId)));
    }
  }

  private Optional<Lock> find(long lockId) {
    return ownHalf().half().locks().stream().filter(lock -> lock.id() == lockId).findFirst();
  }
}
