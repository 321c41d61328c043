package io.sluice.protocol.simulation.cheat;

import io.sluice.protocol.message.ChannelMessage;
import io.sluice.protocol.simulation.world.ChannelHost;
import io.sluice.protocol.simulation.world.World;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * Rejects good updates, some or all, blaming any operation. It may answer with a false signature
 * too.
 */
final class Rejecter extends Script {
  private final double chance;
  private final Set<Long> rejected = new HashSet<>();
  private long highestHeard;

  Rejecter(World world, ChannelHost host) {
    super(world, host);
    chance = world.pick(List.of(0.2, 0.5, 1.0));
  }

  @Override
  boolean hears(ChannelMessage message) {
    if (!(message instanceof ChannelMessage.Update update)) {
      return true;
    }
    if (update.version() > highestHeard && world.chance(chance)) {
      rejected.add(update.version());
    }
    highestHeard = Math.max(highestHeard, update.version());
    if (!rejected.contains(update.version())) {
      return true;
    }
    strike(Cheat.REJECTS_AT_WILL);
    if (world.chance(0.2)) {
      host.send(new ChannelMessage.Accept(host.id(), update.version(), update.signature()));
    }
    forger.reject(
        update, world.random.nextInt(-1, update.operations().size() + 1), world.chance(0.5));
    return false;
  }
}
