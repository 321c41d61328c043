package io.sluice.protocol.simulation.cheat;

import io.sluice.protocol.chain.LedgerCall;
import io.sluice.protocol.ledger.SignedHalf;
import io.sluice.protocol.message.ChannelMessage;
import io.sluice.protocol.simulation.world.ChannelHost;
import io.sluice.protocol.simulation.world.World;
import java.util.Optional;

/** One way to cheat in one channel. Whatever it does not intercept, the production rules handle. */
abstract class Script {
  final World world;
  final ChannelHost host;
  final Forger forger;

  /** Once set, the cheater's rules are cut off from the counterparty and the chain. */
  boolean gone;

  Script(World world, ChannelHost host) {
    this.world = world;
    this.host = host;
    this.forger = new Forger(world, host);
  }

  boolean hears(ChannelMessage message) {
    return true;
  }

  boolean says(ChannelMessage message) {
    return true;
  }

  boolean submits(LedgerCall call) {
    return true;
  }

  final void strike(Cheat cheat) {
    world.pathCounts.count(cheat);
    world.decisions.cheated(host);
    world.trace(host, cheat::toString);
  }

  final void within(int seconds, Runnable action) {
    world.steps.after(world.random.nextInt(seconds * 1000), action);
  }

  final SignedHalf ownHalf() {
    return host.state().outgoing().base();
  }

  final SignedHalf otherHalf() {
    return host.state().incoming().half();
  }

  /** The update, if the message is one that the cheater could co-sign now. */
  final Optional<ChannelMessage.Update> asNextUpdate(ChannelMessage message) {
    return message instanceof ChannelMessage.Update update
            && update.baseVersion() == otherHalf().version()
        ? Optional.of(update)
        : Optional.empty();
  }
}
