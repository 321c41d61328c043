package io.sluice.protocol.simulation;

import io.sluice.protocol.relay.HubLoad;
import io.sluice.protocol.route.LockNote;
import io.sluice.protocol.route.LockPlan;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.simulation.world.ChannelHost;
import io.sluice.protocol.simulation.world.Node;
import io.sluice.protocol.simulation.world.Settings;
import io.sluice.protocol.simulation.world.Users;
import io.sluice.protocol.simulation.world.World;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.Secret;
import java.util.ArrayList;
import java.util.List;

/** What the users of a run do: payments of every kind, deposits, withdrawals and closes. */
final class Workload {
  private final World world;
  private final Topology topology;
  private final Draws draws;
  private final InvoicePayers payers;
  private final List<Users.Transfer> sent = new ArrayList<>();

  Workload(World world, Topology topology, Draws draws, InvoicePayers payers) {
    this.world = world;
    this.topology = topology;
    this.draws = draws;
    this.payers = payers;
  }

  void use() {
    use(world.chance(0.4) ? topology.alice : world.pick(topology.users));
  }

  void use(Node payer) {
    Node payee =
        payer == topology.alice && world.chance(0.7) ? topology.bob : world.pick(topology.users);
    ChannelHost host = world.pick(payer.hosts());
    int roll = world.random.nextInt(100);
    if (!payer.isUp() || (payer == payee && payer.isHub())) {
      return;
    }
    if (roll < 42) {
      payInvoice(payer, payee, draws.someAsset(), draws.someAmount());
    } else if (roll < 68) {
      transfer(payer, payee);
    } else if (roll < 74) {
      payAmiss(payer, payee);
    } else if (roll < 86) {
      payers.mayRepeat(payer, world.users.payDirectly(host, draws.someAsset(), draws.someAmount()));
    } else if (roll < 93) {
      payers.mayRepeat(
          payer,
          world.users.withdraw(
              host,
              draws.someAsset(),
              draws.someAmount(),
              world.chance(0.5) ? null : Amount.of(world.random.nextInt(4, 9))));
    } else if (roll < 99) {
      world.users.deposit(host, draws.someAsset(), draws.someAmount());
    } else {
      host.tell(Input.Command.CLOSE);
    }
  }

  void planPaymentsInParts(boolean withShop, FaultPlan faultPlan) {
    List<List<Node>> paths = topology.addSecondPath();
    Shop shop = new Shop(world, payers, paths);
    for (int i = withShop ? 12 : 0; i > 0; i--) {
      world.steps.after(draws.someMoment() * 2 / 3, () -> shop.sell(draws.someAsset()));
    }
    PartPayers parts = new PartPayers(world, payers, paths);
    for (int i = 0; i < 8; i++) {
      world.steps.after(draws.someMoment(), () -> parts.pay(draws.someAsset()));
    }
    for (int i = 0; i < 2; i++) {
      world.steps.after(draws.someMoment() * 2 / 3, () -> parts.payAmiss(draws.someAsset()));
    }
    if (faultPlan == FaultPlan.FORCED_CLOSES) {
      world.steps.after(draws.someMoment(), () -> parts.payIntoADispute(draws.someAsset()));
    }
  }

  /** Others fill the hub's machine, and Alice sends more than her share at once. */
  void overload() {
    topology.hub.load = new HubLoad(HubLoad.MOST_FORWARDS, 5_000);
    for (int i = 0; i < HubLoad.LEAST_SHARE + 4; i++) {
      Users.Transfer transfer =
          invoiced(
              topology.alice, topology.bob, Settings.TOKEN, Amount.of(world.random.nextInt(1, 30)));
      world.users.pay(world.users.bill(transfer), Users.FirstRoute.KNOWN, /* byToken= */ false);
    }
  }

  void payInvoice(Node payer, Node payee, Address asset, Amount amount) {
    Users.Transfer transfer = invoiced(payer, payee, asset, amount);
    sent.add(transfer);
    payers.pay(transfer);
  }

  Users.Transfer invoiced(Node payer, Node payee, Address asset, Amount amount) {
    LockHash hash = payee.application().invoice(asset, amount).hash();
    return new Users.Transfer(
        topology.path(payer, payee),
        asset,
        amount,
        hash,
        LockNote.Purpose.INVOICE,
        draws.someLife());
  }

  /** The payee resolves it, sooner or later, or cancels it, or lets it expire. */
  private void transfer(Node payer, Node payee) {
    Secret secret = world.newSecret();
    int roll = world.random.nextInt(10);
    if (roll < 7) {
      payee.application().learn(secret);
      world.steps.after(
          world.random.nextInt(roll < 5 ? 10 : 40_000),
          () -> payee.application().resolveTransfers(secret));
    } else if (roll < 9) {
      payee.application().cancelTransfers(secret.hash());
    }
    send(
        payer,
        payee,
        draws.someAsset(),
        draws.someAmount(),
        secret.hash(),
        LockNote.Purpose.TRANSFER);
  }

  /**
   * Pays something twice, or an invoice that nobody issued, or less than an invoice or a hub asks.
   */
  private void payAmiss(Node payer, Node payee) {
    int roll = world.random.nextInt(4);
    if (roll == 0 && !sent.isEmpty()) {
      world.users.send(world.pick(sent));
    } else if (roll == 1) {
      send(
          payer,
          payee,
          draws.someAsset(),
          draws.someAmount(),
          world.newSecret().hash(),
          LockNote.Purpose.INVOICE);
    } else {
      Amount amount = draws.someAmount();
      LockHash hash = payee.application().invoice(Settings.TOKEN, amount.plus(Amount.of(1))).hash();
      Users.Transfer transfer =
          new Users.Transfer(
              topology.path(payer, payee),
              Settings.TOKEN,
              amount,
              hash,
              LockNote.Purpose.INVOICE,
              draws.someLife());
      LockPlan plan = world.users.plan(transfer);
      world.users.send(
          transfer, roll == 2 ? plan : new LockPlan(amount, plan.expiry(), plan.route()));
    }
  }

  void send(
      Node payer,
      Node payee,
      Address asset,
      Amount amount,
      LockHash hash,
      LockNote.Purpose purpose) {
    Users.Transfer transfer =
        new Users.Transfer(
            topology.path(payer, payee), asset, amount, hash, purpose, draws.someLife());
    sent.add(transfer);
    payers.mayRepeat(payer, world.users.send(transfer));
  }
}
