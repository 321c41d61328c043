package io.sluice.protocol.simulation;

import io.sluice.protocol.route.LockNote;
import io.sluice.protocol.simulation.world.Application;
import io.sluice.protocol.simulation.world.Node;
import io.sluice.protocol.simulation.world.Users;
import io.sluice.protocol.simulation.world.World;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.LockHash;
import java.time.Duration;
import java.util.List;

/** A payee who holds payments, and settles or cancels its invoices at any moment, or never. */
final class Shop {
  private static final Duration HOLD = Duration.ofSeconds(20);

  private final World world;
  private final InvoicePayers habits;
  private final List<List<Node>> paths;
  private final Application shop;

  /** The paths all lead from one payer to the shop. */
  Shop(World world, InvoicePayers habits, List<List<Node>> paths) {
    this.world = world;
    this.habits = habits;
    this.paths = paths;
    this.shop = paths.get(0).get(paths.get(0).size() - 1).application();
  }

  void sell(Address asset) {
    boolean holds = world.chance(0.75);
    int units = world.chance(0.2) ? world.random.nextInt(1, 16) : world.random.nextInt(100, 500);
    LockHash hash = shop.invoice(asset, Amount.of(units), holds ? HOLD : Duration.ZERO).hash();
    Users.Transfer order =
        new Users.Transfer(
            paths.get(0),
            asset,
            Amount.of(units),
            hash,
            LockNote.Purpose.INVOICE,
            Duration.ofSeconds(world.random.nextInt(54, 90)));
    if (units >= 100 && world.chance(0.4)) {
      world.users.payInParts(
          world.users.bill(order),
          paths,
          Amount.of(units * 4L / 5),
          Amount.of(40),
          /* byToken= */ false);
    } else {
      habits.pay(order);
    }
    // A command races the payment, the end of the hold, or the other command.
    int moment = world.random.nextInt(holds ? 24_000 : 300);
    if (holds && world.chance(0.7)) {
      world.steps.after(moment + world.random.nextInt(20), () -> shop.settle(hash));
    }
    if (!holds || world.chance(0.35)) {
      world.steps.after(moment + world.random.nextInt(20), () -> shop.cancel(hash));
    }
  }
}
