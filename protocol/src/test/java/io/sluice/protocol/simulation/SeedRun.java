package io.sluice.protocol.simulation;

import io.sluice.protocol.chain.LedgerCall;
import io.sluice.protocol.ledger.Half;
import io.sluice.protocol.message.ChannelMessage;
import io.sluice.protocol.message.Operation;
import io.sluice.protocol.relay.ForwardLimits;
import io.sluice.protocol.relay.HubLoad;
import io.sluice.protocol.route.LockNote;
import io.sluice.protocol.route.LockPlan;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.simulation.audit.Guarantee;
import io.sluice.protocol.simulation.cheat.Cheat;
import io.sluice.protocol.simulation.cheat.Raid;
import io.sluice.protocol.simulation.cheat.Tactic;
import io.sluice.protocol.simulation.world.ChannelHost;
import io.sluice.protocol.simulation.world.DecisionLog;
import io.sluice.protocol.simulation.world.Disk;
import io.sluice.protocol.simulation.world.FinalClose;
import io.sluice.protocol.simulation.world.MessageFilter;
import io.sluice.protocol.simulation.world.Node;
import io.sluice.protocol.simulation.world.PathCounts;
import io.sluice.protocol.simulation.world.Settings;
import io.sluice.protocol.simulation.world.Users;
import io.sluice.protocol.simulation.world.World;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.Secret;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One seed's run: a network of channels, a minute of use under a fault plan, and the closing of
 * every channel.
 */
final class SeedRun {
  private static final int FUNDING_MILLIS = 8_000;
  private static final int BUSY_MILLIS = 60_000;
  private static final List<Address> ASSETS = List.of(Settings.COIN, Settings.TOKEN);

  private final World world;
  private final FaultPlan faultPlan;
  private final InvoicePayers payers;
  private final Node alice;
  private final Node bob;
  private final Node hub;
  private final Node bobsHub;

  /** The nodes that can all pay each other. */
  private final List<Node> users = new ArrayList<>();

  private final List<Users.Transfer> sent = new ArrayList<>();
  private @Nullable Cheat hubsPlot;

  private SeedRun(World world, FaultPlan faultPlan) {
    this.world = world;
    this.faultPlan = faultPlan;
    payers = new InvoicePayers(world, FUNDING_MILLIS + BUSY_MILLIS);
    alice = world.peer("alice");
    bob = world.peer("bob");
    hub = world.hub("hub");
    bobsHub = world.chance(0.35) ? world.hub("far") : hub;
  }

  /** All that went wrong; empty for a clean run. An exception from the rules is a finding too. */
  static List<String> run(long seed, PathCounts pathCounts, @Nullable Consumer<String> trace) {
    return run(seed, pathCounts, trace, DecisionLog.NONE);
  }

  static List<String> run(
      long seed, PathCounts pathCounts, @Nullable Consumer<String> trace, DecisionLog decisions) {
    World world = new World(seed, pathCounts, trace);
    world.decisions = decisions;
    FaultPlan faultPlan = planOf(seed);
    pathCounts.count(faultPlan);
    world.trace("fault plan", faultPlan::toString);
    try {
      if (faultPlan == FaultPlan.RAID) {
        Tactic[] tactics = Tactic.values();
        return new Raid(world)
            .play(tactics[Math.floorMod(seed / FaultPlan.values().length, tactics.length)]);
      }
      long round = seed / FaultPlan.values().length;
      boolean withShop = Math.floorMod(round, 11) == 10;
      return new SeedRun(world, faultPlan).play(withShop || Math.floorMod(round, 5) == 4, withShop);
    } catch (RuntimeException e) {
      return List.of(e + " at " + Arrays.stream(e.getStackTrace()).limit(8).toList());
    }
  }

  /** A run in which Alice's hub is the one cheater. */
  static List<String> runPlot(long seed, Cheat plot, DecisionLog decisions) {
    World world = new World(seed, new PathCounts(), null);
    world.decisions = decisions;
    SeedRun run = new SeedRun(world, FaultPlan.ONE_CHEATER);
    run.hubsPlot = plot;
    return run.play(false, false);
  }

  static FaultPlan planOf(long seed) {
    return FaultPlan.values()[Math.floorMod(seed, FaultPlan.values().length)];
  }

  private List<String> play(boolean inParts, boolean withShop) {
    openChannels();
    users.addAll(world.nodes());
    if (inParts) {
      planPaymentsInParts(withShop);
    }
    world.nodes().stream().filter(Node::isHub).forEach(this::chooseLimits);
    world.nodes().stream().filter(node -> world.chance(0.2)).forEach(Node::forgetWorthOfToken);
    world.nodes().forEach(node -> payers.grantBudgets(node, ASSETS));
    world.faults.start();
    for (int burst = 0; burst < 14; burst++) {
      long start = someMoment();
      for (int i = world.random.nextInt(4); i >= 0; i--) {
        world.steps.after(start + world.random.nextInt(60), this::use);
      }
    }
    addPlannedFaults();
    if (hub.payerLocks == Half.MAX_LOCKS && world.chance(0.08)) {
      world.steps.after(someMoment(), this::overload);
    }
    // A later crash or reconnection would hide a channel that has stopped for good.
    if (world.chance(0.5)) {
      world.steps.after(FUNDING_MILLIS + BUSY_MILLIS, world.faults::stop);
    }
    world.run(Duration.ofMillis(FUNDING_MILLIS + BUSY_MILLIS + 1000));
    if (faultPlan.guarantees().contains(Guarantee.NO_DISPUTE)) {
      // Honest parties finish every payment with their channels still open.
      world.runUntil(world::isQuiet, Settings.DISPUTE_TIMEOUT.multipliedBy(2));
      world.auditor.expectOutcomes();
    } else if (world.chance(0.5)) {
      world.runUntil(world::isQuiet, Settings.DISPUTE_TIMEOUT);
    }
    return FinalClose.findings(world, faultPlan.guarantees());
  }

  /** A further hub gives Alice a second path to Bob, and she may have two channels with hers. */
  private void planPaymentsInParts(boolean withShop) {
    Node other = world.hub("other");
    open(alice, other);
    open(bob, other);
    if (world.chance(0.5)) {
      open(alice, hub);
    }
    List<List<Node>> paths = List.of(path(alice, bob), List.of(alice, other, bob));
    Shop shop = new Shop(world, payers, paths);
    for (int i = withShop ? 12 : 0; i > 0; i--) {
      world.steps.after(someMoment() * 2 / 3, () -> shop.sell(someAsset()));
    }
    PartPayers parts = new PartPayers(world, payers, paths);
    for (int i = 0; i < 8; i++) {
      world.steps.after(someMoment(), () -> parts.pay(someAsset()));
    }
    for (int i = 0; i < 2; i++) {
      world.steps.after(someMoment() * 2 / 3, () -> parts.payAmiss(someAsset()));
    }
    if (faultPlan == FaultPlan.FORCED_CLOSES) {
      world.steps.after(someMoment(), () -> parts.payIntoADispute(someAsset()));
    }
  }

  /** Limits that a minute of payments will meet. */
  private void chooseLimits(Node chosen) {
    chosen.front(Amount.of(world.pick(List.of(0, 700, 100_000))));
    if (world.chance(0.5)) {
      chosen.payerLocks = world.random.nextInt(2, 6);
      world.auditor.quota(chosen.address(), chosen.payerLocks);
      chosen.limits =
          new ForwardLimits(
              Amount.of(2),
              Settings.DISPUTE_TIMEOUT,
              world.pick(List.of(20, 90)),
              world.chance(0.5),
              Amount.of(world.pick(List.of(0, 1000))));
    }
  }

  private void openChannels() {
    open(alice, hub);
    open(bob, bobsHub);
    if (bobsHub != hub) {
      open(hub, bobsHub);
    }
    // A second channel gives the hub a choice, and a second payer gives it two marks to keep.
    if (world.chance(0.4)) {
      open(bobsHub, bob);
    }
    if (world.chance(0.4)) {
      open(world.peer("carol"), hub);
    }
  }

  private void open(Node proposer, Node acceptor) {
    ChannelHost host = world.open(proposer, acceptor);
    if (world.chance(0.04)) {
      return;
    }
    for (ChannelHost end : List.of(host, host.other())) {
      for (Address asset : ASSETS) {
        if (world.chance(0.85)) {
          world.users.deposit(end, asset, Amount.of(world.random.nextInt(2000, 4000)));
        }
      }
    }
  }

  private void addPlannedFaults() {
    switch (faultPlan) {
      case TRANSIENT_ONLY, RAID -> {}
      case LATE_SETTLING -> sometimes(1, this::settleLate);
      case PARTITIONS -> sometimes(3, this::partition);
      case FORCED_CLOSES -> {
        sometimes(2, () -> anyEnd().tell(Input.Command.DISPUTE));
        sometimes(1, this::partition);
      }
      case RESTORES -> planRestores(world.pick(users));
      case ONE_CHEATER -> {
        Cheat plot = hubsPlot == null ? world.pick(List.of(Cheat.values())) : hubsPlot;
        plot.corrupt(world, hubsPlot == null ? world.pick(world.nodes()) : hub);
      }
      case COLLUSION -> collude();
    }
  }

  /**
   * It ends within the time that a party waits for a Close, since after that a dispute is right.
   */
  private void partition() {
    ChannelHost host = anyEnd();
    long longest = FUNDING_MILLIS + BUSY_MILLIS + 15_000 - world.steps.millis();
    world.network.cut(host.node(), host.counterparty(), world.random.nextLong(longest));
  }

  /** Others fill the hub's machine, and Alice sends more than her share at once. */
  private void overload() {
    hub.load = new HubLoad(HubLoad.MOST_FORWARDS, 5_000);
    for (int i = 0; i < HubLoad.LEAST_SHARE + 4; i++) {
      Users.Transfer transfer =
          invoiced(alice, bob, Settings.TOKEN, Amount.of(world.random.nextInt(1, 30)));
      world.users.pay(world.users.bill(transfer), Users.FirstRoute.KNOWN, /* byToken= */ false);
    }
  }

  private void settleLate() {
    MessageFilter settling =
        world.network.filter(
            inFlight ->
                inFlight.from().node() == alice
                    && inFlight.messages().get(0) instanceof ChannelMessage.Update update
                    && update.operations().stream()
                        .anyMatch(Operation.SettleLock.class::isInstance));
    for (int i = 0; i < 3; i++) {
      payInvoice(alice, bob, someAsset(), Amount.of(world.random.nextInt(1, 16)));
    }
    world.steps.after(world.random.nextInt(40_000, 140_000), settling::lift);
  }

  private void planRestores(Node node) {
    List<Disk> backups =
        new ArrayList<>(List.of(world.chance(0.5) ? node.backup() : node.findChannelsOnChain()));
    sometimes(4, () -> backups.add(node.backup()));
    sometimes(2, () -> restore(node, world.pick(backups)));
    if (world.chance(0.4)) {
      sometimes(1, () -> restoreToThePayment(node));
    }
    if (world.chance(0.3)) {
      sometimes(1, () -> anyEnd().tell(Input.Command.DISPUTE));
    }
  }

  /** The backup is likely to hold a payment with no route, and one that its channel lacks. */
  private void restoreToThePayment(Node node) {
    use(node);
    Users.Transfer transfer = invoiced(node, node == bob ? alice : bob, someAsset(), someAmount());
    world.users.pay(world.users.bill(transfer), Users.FirstRoute.NONE_YET, world.chance(0.5));
    world.steps.after(
        world.random.nextInt(40),
        () -> {
          Disk backup = node.backup();
          world.steps.after(world.random.nextInt(5_000), () -> restore(node, backup));
        });
  }

  private void restore(Node node, Disk backup) {
    if (node.isUp()) {
      node.restore(backup);
      world.steps.after(1000, node::start);
      // Some operators resume before the channel has heard from its counterparty.
      for (ChannelHost host : node.hosts()) {
        world.steps.after(
            1001 + world.random.nextInt(world.pick(List.of(10, 30_000))),
            () -> host.tell(Input.Command.RESUME));
      }
    }
  }

  private void collude() {
    world
        .pick(
            List.of(
                Cheat.CANCELS_A_REVEALED_LOCK,
                Cheat.CANCELS_A_REVEALED_LOCK,
                Cheat.DISPUTES_WITH_OLD_HALVES,
                Cheat.VANISHES))
        .corrupt(world, alice);
    if (world.chance(0.75)) {
      world
          .pick(
              List.of(
                  Cheat.KEEPS_A_SIGNED_HALF,
                  Cheat.KEEPS_A_SIGNED_HALF,
                  Cheat.REVEALS_AT_THE_LAST_MOMENT))
          .corrupt(world, bob);
    }
    // One secret is on chain long before the locks that it opens.
    Secret old = world.newSecret();
    world.chain.mineNext(bob, new LedgerCall.RevealSecrets(List.of(old)));
    bob.application().learn(old);
    sometimes(
        2,
        () -> send(alice, bob, someAsset(), someAmount(), old.hash(), LockNote.Purpose.TRANSFER));
    world.steps.after(
        someMoment(),
        () -> {
          for (int i = world.random.nextInt(12); i > 0; i--) {
            payInvoice(alice, bob, Settings.TOKEN, Amount.of(world.random.nextInt(1, 16)));
          }
        });
  }

  private void use() {
    use(world.chance(0.4) ? alice : world.pick(users));
  }

  private void use(Node payer) {
    Node payee = payer == alice && world.chance(0.7) ? bob : world.pick(users);
    ChannelHost host = world.pick(payer.hosts());
    int roll = world.random.nextInt(100);
    if (!payer.isUp() || (payer == payee && payer.isHub())) {
      return;
    }
    if (roll < 42) {
      payInvoice(payer, payee, someAsset(), someAmount());
    } else if (roll < 68) {
      transfer(payer, payee);
    } else if (roll < 74) {
      payAmiss(payer, payee);
    } else if (roll < 86) {
      payers.mayRepeat(payer, world.users.payDirectly(host, someAsset(), someAmount()));
    } else if (roll < 93) {
      payers.mayRepeat(
          payer,
          world.users.withdraw(
              host,
              someAsset(),
              someAmount(),
              world.chance(0.5) ? null : Amount.of(world.random.nextInt(4, 9))));
    } else if (roll < 99) {
      world.users.deposit(host, someAsset(), someAmount());
    } else {
      host.tell(Input.Command.CLOSE);
    }
  }

  private void payInvoice(Node payer, Node payee, Address asset, Amount amount) {
    Users.Transfer transfer = invoiced(payer, payee, asset, amount);
    sent.add(transfer);
    payers.pay(transfer);
  }

  private Users.Transfer invoiced(Node payer, Node payee, Address asset, Amount amount) {
    LockHash hash = payee.application().invoice(asset, amount).hash();
    return new Users.Transfer(
        path(payer, payee), asset, amount, hash, LockNote.Purpose.INVOICE, someLife());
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
    send(payer, payee, someAsset(), someAmount(), secret.hash(), LockNote.Purpose.TRANSFER);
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
          someAsset(),
          someAmount(),
          world.newSecret().hash(),
          LockNote.Purpose.INVOICE);
    } else {
      Amount amount = someAmount();
      LockHash hash = payee.application().invoice(Settings.TOKEN, amount.plus(Amount.of(1))).hash();
      Users.Transfer transfer =
          new Users.Transfer(
              path(payer, payee),
              Settings.TOKEN,
              amount,
              hash,
              LockNote.Purpose.INVOICE,
              someLife());
      LockPlan plan = world.users.plan(transfer);
      world.users.send(
          transfer, roll == 2 ? plan : new LockPlan(amount, plan.expiry(), plan.route()));
    }
  }

  private void send(
      Node payer,
      Node payee,
      Address asset,
      Amount amount,
      LockHash hash,
      LockNote.Purpose purpose) {
    Users.Transfer transfer =
        new Users.Transfer(path(payer, payee), asset, amount, hash, purpose, someLife());
    sent.add(transfer);
    payers.mayRepeat(payer, world.users.send(transfer));
  }

  private List<Node> path(Node payer, Node payee) {

    List<Node> path = new ArrayList<>(List.of(payer));
    for (Node next : List.of(hubOf(payer), hubOf(payee), payee)) {
      if (next != path.get(path.size() - 1)) {
        path.add(next);
      }
    }
    return path;
  }

  private Node hubOf(Node node) {
    return node == bob || node == bobsHub ? bobsHub : hub;
  }

  private ChannelHost anyEnd() {
    return world.pick(world.pick(world.nodes()).hosts());
  }

  private Address someAsset() {
    return world.pick(ASSETS);
  }

  private Amount someAmount() {
    int roll = world.random.nextInt(20);
    return Amount.of(
        roll < 5
            ? world.random.nextInt(1, 50)
            : roll < 19 ? world.random.nextInt(200, 700) : world.random.nextInt(1500, 4000));
  }

  private Duration someLife() {
    int roll = world.random.nextInt(20);
    return Duration.ofSeconds(
        roll < 2
            ? world.random.nextInt(28, 40)
            : roll < 19 ? world.random.nextInt(45, 80) : world.random.nextInt(160, 170));
  }

  private long someMoment() {
    return FUNDING_MILLIS + world.random.nextInt(BUSY_MILLIS);
  }

  private void sometimes(int most, Runnable action) {
    for (int i = world.random.nextInt(most); i >= 0; i--) {
      world.steps.after(someMoment(), action);
    }
  }
}
