package io.sluice.protocol.simulation;

import io.sluice.protocol.route.LockNote;
import io.sluice.protocol.route.PartTag;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.simulation.world.Node;
import io.sluice.protocol.simulation.world.Payment;
import io.sluice.protocol.simulation.world.Users;
import io.sluice.protocol.simulation.world.World;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import java.time.Duration;
import java.util.List;

/** Users who pay invoices in parts, and hubs and strangers who send parts of their own making. */
final class PartPayers {
  private final World world;
  private final InvoicePayers habits;
  private final List<List<Node>> paths;
  private final Node payee;

  /** The paths all lead from one payer to one payee. */
  PartPayers(World world, InvoicePayers habits, List<List<Node>> paths) {
    this.world = world;
    this.habits = habits;
    this.paths = paths;
    this.payee = paths.get(0).get(paths.get(0).size() - 1);
  }

  void pay(Address asset) {
    int roll = world.random.nextInt(10);
    int amount =
        roll < 2
            ? world.random.nextInt(8, 20)
            : roll < 7 ? world.random.nextInt(300, 900) : world.random.nextInt(1500, 4500);
    Users.Transfer whole = invoiced(asset, amount);
    Payment payment =
        world.users.payInParts(
            world.users.bill(whole),
            paths,
            Amount.of(world.chance(0.8) ? amount * 4L / 5 + 3 : 100_000),
            Amount.of(world.chance(0.15) ? 5 : 40),
            /* byToken= */ world.chance(0.3));
    habits.mayRepeat(paths.get(0).get(0), payment);
    if (world.chance(0.4)) {
      world.steps.after(world.random.nextInt(60), () -> meddle(whole, amount));
    }
  }

  /** Two parts that are not as they should be: too little, dust, late, or of two payments. */
  void payAmiss(Address asset) {
    Users.Transfer whole = invoiced(asset, 400);
    PartTag tag = newTag(whole);
    int roll = world.random.nextInt(4);
    int first = roll == 0 ? 398 : 200;
    Users.Transfer brief =
        new Users.Transfer(
            whole.path(),
            asset,
            whole.amount(),
            whole.hash(),
            whole.purpose(),
            Duration.ofSeconds(38));
    world.users.send((roll == 1 ? brief : whole).part(world.pick(paths), Amount.of(first), tag));
    Users.Transfer second =
        whole.part(
            world.pick(paths),
            Amount.of(roll == 2 ? 199 : 400 - first),
            roll == 3 ? newTag(whole) : tag);
    world.steps.after(
        roll == 1 ? 17_000 : world.random.nextInt(3000), () -> world.users.send(second));
  }

  /** The payee disputes the first part's channel just as the second part sets out. */
  void payIntoADispute(Address asset) {
    Users.Transfer whole = invoiced(asset, 400);
    PartTag tag = newTag(whole);
    List<Node> first = lastHopOf(paths.get(1));
    world.users.send(whole.part(first, Amount.of(200), tag));
    world.steps.after(
        500,
        () -> {
          payee.with(first.get(0)).tell(Input.Command.DISPUTE);
          world.users.send(whole.part(lastHopOf(paths.get(0)), Amount.of(200), tag));
        });
  }

  /** The last hub of a path adds a part, to the payment that it sees or to one of its own. */
  private void meddle(Users.Transfer whole, int amount) {
    List<Node> path = world.pick(paths);
    PartTag tag =
        world
            .users
            .tagOf(whole.hash())
            .filter(seen -> world.chance(0.7))
            .orElseGet(() -> newTag(whole));
    world.users.send(whole.part(lastHopOf(path), Amount.of(world.random.nextInt(1, amount)), tag));
  }

  private static List<Node> lastHopOf(List<Node> path) {
    return path.subList(path.size() - 2, path.size());
  }

  private Users.Transfer invoiced(Address asset, int amount) {
    return new Users.Transfer(
        paths.get(0),
        asset,
        Amount.of(amount),
        payee.application().invoice(asset, Amount.of(amount)).hash(),
        LockNote.Purpose.INVOICE,
        Duration.ofSeconds(world.random.nextInt(60, 90)));
  }

  private PartTag newTag(Users.Transfer whole) {
    return new PartTag(
        Bytes32.random(world.random), whole.amount(), world.steps.now().plusSeconds(25));
  }
}
