package io.sluice.protocol.simulation.cheat;

import io.sluice.protocol.chain.LedgerCall;
import io.sluice.protocol.message.ChannelMessage;
import io.sluice.protocol.simulation.world.ChannelHost;
import io.sluice.protocol.simulation.world.Misbehavior;
import io.sluice.protocol.simulation.world.Node;
import io.sluice.protocol.simulation.world.World;
import java.util.HashMap;
import java.util.Map;
import java.util.function.BiFunction;

/** The ways in which one node cheats. Each is counted when it takes effect. */
public enum Cheat {
  KEEPS_A_SIGNED_HALF(Hoarder::new),
  REVEALS_AT_THE_LAST_MOMENT(LateRevealer::new),
  DISPUTES_WITH_OLD_HALVES(StaleDisputer::new),
  CANCELS_A_REVEALED_LOCK(Defaulter::new),
  OVERSPENDS(Overspender::new),
  FORGES_A_SYNC(SyncForger::new),
  REJECTS_AT_WILL(Rejecter::new),
  KEEPS_A_SIGNED_CLOSE(CloseKeeper::new),
  VANISHES(Vanisher::new);

  private final BiFunction<World, ChannelHost, Script> script;

  Cheat(BiFunction<World, ChannelHost, Script> script) {
    this.script = script;
  }

  /** From now on the node plays this script in each of its channels. */
  public void corrupt(World world, Node node) {
    Map<ChannelHost, Script> scripts = new HashMap<>();
    node.hosts().forEach(host -> scripts.put(host, script.apply(world, host)));
    node.behave(
        new Misbehavior() {
          @Override
          public boolean hears(ChannelHost host, ChannelMessage message) {
            return !scripts.get(host).gone && scripts.get(host).hears(message);
          }

          @Override
          public boolean says(ChannelHost host, ChannelMessage message) {
            return !scripts.get(host).gone && scripts.get(host).says(message);
          }

          @Override
          public boolean submits(ChannelHost host, LedgerCall call) {
            return !scripts.get(host).gone && scripts.get(host).submits(call);
          }
        });
  }
}
