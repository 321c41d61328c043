package io.sluice.protocol.simulation.cheat;

import io.sluice.protocol.chain.LedgerCall;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.message.ChannelMessage;
import io.sluice.protocol.message.Outcome;
import io.sluice.protocol.simulation.world.ChannelHost;
import io.sluice.protocol.simulation.world.World;
import io.sluice.protocol.value.Secret;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * Holds each secret back until its lock is about to expire, or just has. It may ask to cancel
 * first.
 */
final class LateRevealer extends Script {
  private final Set<Long> held = new HashSet<>();
  private final Set<Long> released = new HashSet<>();

  LateRevealer(World world, ChannelHost host) {
    super(world, host);
  }

  @Override
  boolean says(ChannelMessage message) {
    if (!(message instanceof ChannelMessage.Resolve resolve)) {
      return true;
    }
    for (ChannelMessage.Resolution resolution : resolve.resolutions()) {
      long id = resolution.lockId();
      if (!(resolution.outcome() instanceof Outcome.Revealed revealed) || released.contains(id)) {
        forger.resolve(id, resolution.outcome());
      } else if (held.add(id)) {
        holdBack(host.state().incoming().get(id).lock(), revealed.secret());
      }
    }
    return false;
  }

  @Override
  boolean submits(LedgerCall call) {
    return !(call instanceof LedgerCall.RevealSecrets);
  }

  private void holdBack(Lock lock, Secret secret) {
    strike(Cheat.REVEALS_AT_THE_LAST_MOMENT);
    if (world.chance(0.2)) {
      // Its own rules know the secret, so they reject the cancelling that this asks for.
      forger.resolve(lock.id(), new Outcome.Failed(Reason.CANCELLED.because("so it says")));
    }
    if (world.chance(0.5)) {
      forger.revealJustBefore(
          lock.expiry().plusSeconds(world.pick(List.of(0, 0, 0, 2, 30))), secret);
    } else {
      world.steps.at(
          lock.expiry().plusSeconds(world.pick(List.of(-2, -1, 0, 2, 5, 30))),
          () -> {
            released.add(lock.id());
            forger.resolve(lock.id(), new Outcome.Revealed(secret));
          });
    }
  }
}
