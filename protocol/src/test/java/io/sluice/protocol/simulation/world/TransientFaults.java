package io.sluice.protocol.simulation.world;

import java.util.List;

/**
 * The transient faults. They come in bursts, and every outage ends with its burst. That keeps each
 * node within its configured margin, which is all that the protocol asks of it.
 */
public final class TransientFaults {
  private static final int BURST_MILLIS = 12_000;
  private static final int CYCLE_MILLIS = 22_000;

  private final World world;
  private double messageFaultChance;
  private boolean active;

  TransientFaults(World world) {
    this.world = world;
  }

  /** Starts the bursts of faults, at strengths that the seed chooses. */
  public void start() {
    active = true;
    messageFaultChance = world.pick(List.of(0.02, 0.1, 0.3));
    double crashChance = world.pick(List.of(0.0, 0.01, 0.05));
    double faultChance = world.pick(List.of(0.01, 0.05, 0.15));
    world.steps.every(
        CYCLE_MILLIS,
        () ->
            world.chain.revealPrice =
                world.pick(List.of(5, Settings.REVEAL_COST, Settings.HIGHEST_PRICE)));
    for (Node node : world.nodes()) {
      node.watcher().lag(world.random.nextInt(3));
      node.crashWhen(
          () ->
              happens(crashChance)
                  ? world.pick(List.of(Crash.BEFORE_WRITE, Crash.AFTER_WRITE))
                  : Crash.NONE);
      world.steps.every(
          900 + world.random.nextInt(200),
          () -> {
            if (node.isUp() && happens(faultChance)) {
              injectFault(node);
            }
          });
    }
  }

  public void stop() {
    active = false;
  }

  boolean disturbsMessage() {
    return happens(messageFaultChance);
  }

  /** How long something stays broken. */
  long outageMillis() {
    return burstLeftMillis() > 0 ? 1 + world.random.nextLong(burstLeftMillis()) : 1000;
  }

  private void injectFault(Node node) {
    ChannelHost host = world.pick(node.hosts());
    switch (world.random.nextInt(7)) {
      case 0 -> {
        node.kill();
        world.steps.after(outageMillis(), node::start);
      }
      case 1 -> world.network.cut(node, host.counterparty(), outageMillis());
      case 2 -> node.watcher().stall(outageMillis());
      case 3 -> {
        node.gas().block(true);
        world.steps.after(outageMillis(), () -> node.gas().block(false));
      }
      case 4 -> host.fail();
      default -> node.hosts().forEach(ChannelHost::unloadIfIdle);
    }
  }

  private boolean happens(double chance) {
    return burstLeftMillis() > 0 && world.chance(chance);
  }

  private long burstLeftMillis() {
    return active ? BURST_MILLIS - world.steps.millis() % CYCLE_MILLIS : 0;
  }
}
