package io.sluice.protocol.simulation.cheat;

import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.ledger.SignedHalf;
import io.sluice.protocol.message.ChannelMessage;
import io.sluice.protocol.message.Operation;
import io.sluice.protocol.simulation.world.ChannelHost;
import io.sluice.protocol.simulation.world.World;
import java.time.Instant;
import java.util.List;

/**
 * Keeps a signed update, rejects it or stays silent, and later enforces it on chain with its
 * secrets.
 */
final class Hoarder extends Script {
  private long keptVersion;

  Hoarder(World world, ChannelHost host) {
    super(world, host);
  }

  @Override
  boolean hears(ChannelMessage message) {
    if (keptVersion == 0 && world.chance(0.5)) {
      asNextUpdate(message)
          .filter(
              update -> update.operations().stream().anyMatch(Operation.Spend.class::isInstance))
          .ifPresent(this::keep);
    }
    return !(message instanceof ChannelMessage.Update update && update.version() == keptVersion);
  }

  private void keep(ChannelMessage.Update update) {
    strike(Cheat.KEEPS_A_SIGNED_HALF);
    keptVersion = update.version();
    SignedHalf kept = forger.coSignInSecret(update);
    boolean rejects = world.chance(0.6);
    if (rejects) {
      forger.reject(update, update.operations().size() - 1, false);
    }
    // If it stays, it co-signs the update that replaces the kept one, and its dispute is stale.
    gone = !rejects || world.chance(0.7);
    for (Lock lock : kept.half().locks()) {
      Instant time = lock.expiry().minusSeconds(world.pick(List.of(0, 0, 20, -4)));
      host.node()
          .application()
          .secretOf(lock.hash())
          .ifPresent(secret -> forger.revealJustBefore(time, secret));
    }
    within(
        100,
        () -> {
          gone = true;
          forger.dispute(ownHalf(), kept);
        });
  }
}
