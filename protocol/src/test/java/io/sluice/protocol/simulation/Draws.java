package io.sluice.protocol.simulation;

import io.sluice.protocol.simulation.world.ChannelHost;
import io.sluice.protocol.simulation.world.Settings;
import io.sluice.protocol.simulation.world.World;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import java.time.Duration;
import java.util.List;

/** The random choices of a run that its parts share. */
final class Draws {
  static final int FUNDING_MILLIS = 8_000;
  static final int BUSY_MILLIS = 60_000;
  static final List<Address> ASSETS = List.of(Settings.COIN, Settings.TOKEN);

  private final World world;

  Draws(World world) {
    this.world = world;
  }

  ChannelHost anyEnd() {
    return world.pick(world.pick(world.nodes()).hosts());
  }

  Address someAsset() {
    return world.pick(ASSETS);
  }

  Amount someAmount() {
    int roll = world.random.nextInt(20);
    return Amount.of(
        roll < 5
            ? world.random.nextInt(1, 50)
            : roll < 19 ? world.random.nextInt(200, 700) : world.random.nextInt(1500, 4000));
  }

  Duration someLife() {
    int roll = world.random.nextInt(20);
    return Duration.ofSeconds(
        roll < 2
            ? world.random.nextInt(28, 40)
            : roll < 19 ? world.random.nextInt(45, 80) : world.random.nextInt(160, 170));
  }

  long someMoment() {
    return FUNDING_MILLIS + world.random.nextInt(BUSY_MILLIS);
  }

  void sometimes(int most, Runnable action) {
    for (int i = world.random.nextInt(most); i >= 0; i--) {
      world.steps.after(someMoment(), action);
    }
  }
}
