package io.sluice.protocol.simulation.world;

import java.util.List;

/**
 * The transient faults. They come in bursts, and every outage ends with its burst. That keeps each
 * node within its configured margin, which is all that the protocol asks of it.
 */
public final class Weather {
  private static final int STORM_MILLIS = 12_000;
  private static final int CYCLE_MILLIS = 22_000;

  private final World world;
  private double messageFaultChance;
  private boolean rough;

  Weather(World world) {
    this.world = world;
  }

  /** Starts the bursts of faults, at strengths that the seed chooses. */
  public void turnRough() {
    rough = true;
    messageFaultChance = world.pick(List.of(0.02, 0.1, 0.3));
    double crashChance = world.pick(List.of(0.0, 0.01, 0.05));
    double mishapChance = world.pick(List.of(0.01, 0.05, 0.15));
    world.agenda.every(
        CYCLE_MILLIS,
        () ->
            world.chain.revealPrice =
                world.pick(List.of(5, Settings.REVEAL_COST, Settings.HIGHEST_PRICE)));
    for (Node node : world.nodes()) {
      node.watcher().lag(world.random.nextInt(3));
      node.crashWhen(
          () ->
              strikes(crashChance)
                  ? world.pick(List.of(Crash.BEFORE_WRITE, Crash.AFTER_WRITE))
                  : Crash.NONE);
      world.agenda.every(
          900 + world.random.nextInt(200),
          () -> {
            if (node.isUp() && strikes(mishapChance)) {
              befall(node);
            }
          });
    }
  }

  public void turnCalm() {
    rough = false;
  }

  boolean spoilsMessage() {
    return strikes(messageFaultChance);
  }

  /** How long something stays broken. */
  long outageMillis() {
    return stormLeftMillis() > 0 ? 1 + world.random.nextLong(stormLeftMillis()) : 1000;
  }

  private void befall(Node node) {
    ChannelHost host = world.pick(node.hosts());
    switch (world.random.nextInt(7)) {
      case 0 -> {
        node.kill();
        world.agenda.after(outageMillis(), node::start);
      }
      case 1 -> world.network.cut(node, host.counterparty(), outageMillis());
      case 2 -> node.watcher().stall(outageMillis());
      case 3 -> {
        node.gas().block(true);
        world.agenda.after(outageMillis(), () -> node.gas().block(false));
      }
      case 4 -> host.fail();
      default -> node.hosts().forEach(ChannelHost::unloadIfIdle);
    }
  }

  private boolean strikes(double chance) {
    return stormLeftMillis() > 0 && world.chance(chance);
  }

  private long stormLeftMillis() {
    return rough ? STORM_MILLIS - world.agenda.millis() % CYCLE_MILLIS : 0;
  }
}
