package io.sluice.protocol.simulation;

import io.sluice.protocol.simulation.world.Node;
import io.sluice.protocol.simulation.world.Payment;
import io.sluice.protocol.simulation.world.RarePath;
import io.sluice.protocol.simulation.world.Users;
import io.sluice.protocol.simulation.world.World;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import java.util.List;

/** Users who pay invoices, with the habits that make an id or an invoice easy to pay twice. */
final class InvoicePayers {
  private final World world;
  private final int lastOrderMillis;

  InvoicePayers(World world, int lastOrderMillis) {
    this.world = world;
    this.lastOrderMillis = lastOrderMillis;
  }

  /** Gives a node's token budgets that a few payments use up. Some tokens are revoked later. */
  void grantBudgets(Node node, List<Address> assets) {
    assets.forEach(
        asset -> node.application().grant(asset, Amount.of(world.random.nextInt(300, 1500))));
    if (world.chance(0.2)) {
      world.steps.after(world.random.nextInt(lastOrderMillis), node.application()::revoke);
    }
  }

  void pay(Users.Transfer transfer) {
    Users.Bill bill = world.users.bill(transfer);
    Node payer = transfer.path().get(0);
    order(payer, bill);
    if (world.chance(0.25)) {
      later(
          payer,
          () -> {
            world.pathCounts.count(RarePath.INVOICE_ORDERED_UNDER_A_SECOND_ID);
            order(payer, bill);
          });
    }
  }

  /** A user who heard no answer, or did not trust it, gives the same order again. */
  void mayRepeat(Node payer, Payment payment) {
    while (world.chance(0.3)) {
      later(payer, () -> world.users.repeat(payment));
    }
  }

  private void order(Node payer, Users.Bill bill) {
    int roll = world.random.nextInt(10);
    Users.FirstRoute route =
        roll < 7
            ? Users.FirstRoute.KNOWN
            : roll < 9 ? Users.FirstRoute.NONE_YET : Users.FirstRoute.FEE_OUTDATED;
    mayRepeat(payer, world.users.pay(bill, route, /* byToken= */ world.chance(0.3)));
  }

  /** At once, soon, much later, or just after the node's next start. */
  private void later(Node payer, Runnable order) {
    Runnable inTime =
        () -> {
          if (world.steps.millis() <= lastOrderMillis) {
            order.run();
          }
        };
    switch (world.random.nextInt(4)) {
      case 0 -> inTime.run();
      case 1 -> world.steps.after(world.random.nextInt(300), inTime);
      case 2 -> world.steps.after(world.random.nextInt(60_000), inTime);
      default -> payer.afterNextStart(inTime);
    }
  }
}
