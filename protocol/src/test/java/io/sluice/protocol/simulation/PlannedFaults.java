package io.sluice.protocol.simulation;

import io.sluice.protocol.chain.LedgerCall;
import io.sluice.protocol.message.ChannelMessage;
import io.sluice.protocol.message.Operation;
import io.sluice.protocol.route.LockNote;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.simulation.cheat.Cheat;
import io.sluice.protocol.simulation.world.ChannelHost;
import io.sluice.protocol.simulation.world.Disk;
import io.sluice.protocol.simulation.world.MessageFilter;
import io.sluice.protocol.simulation.world.Node;
import io.sluice.protocol.simulation.world.Settings;
import io.sluice.protocol.simulation.world.Users;
import io.sluice.protocol.simulation.world.World;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Secret;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Sets up what a {@link FaultPlan} adds to the transient faults of every run. */
final class PlannedFaults {
  private final World world;
  private final Topology topology;
  private final Draws draws;
  private final Workload workload;

  PlannedFaults(World world, Topology topology, Draws draws, Workload workload) {
    this.world = world;
    this.topology = topology;
    this.draws = draws;
    this.workload = workload;
  }

  /** With {@code hubsPlot}, the one cheater is Alice's hub. */
  void add(FaultPlan faultPlan, @Nullable Cheat hubsPlot) {
    switch (faultPlan) {
      case TRANSIENT_ONLY, RAID -> {}
      case LATE_SETTLING -> draws.sometimes(1, this::settleLate);
      case PARTITIONS -> draws.sometimes(3, this::partition);
      case FORCED_CLOSES -> {
        draws.sometimes(2, () -> draws.anyEnd().tell(Input.Command.DISPUTE));
        draws.sometimes(1, this::partition);
      }
      case RESTORES -> planRestores(world.pick(topology.users));
      case ONE_CHEATER -> {
        Cheat plot = hubsPlot == null ? world.pick(List.of(Cheat.values())) : hubsPlot;
        plot.corrupt(world, hubsPlot == null ? world.pick(world.nodes()) : topology.hub);
      }
      case COLLUSION -> collude();
    }
  }

  /**
   * It ends within the time that a party waits for a Close, since after that a dispute is right.
   */
  private void partition() {
    ChannelHost host = draws.anyEnd();
    long longest = Draws.FUNDING_MILLIS + Draws.BUSY_MILLIS + 15_000 - world.steps.millis();
    world.network.cut(host.node(), host.counterparty(), world.random.nextLong(longest));
  }

  private void settleLate() {
    MessageFilter settling =
        world.network.filter(
            inFlight ->
                inFlight.from().node() == topology.alice
                    && inFlight.messages().get(0) instanceof ChannelMessage.Update update
                    && update.operations().stream()
                        .anyMatch(Operation.SettleLock.class::isInstance));
    for (int i = 0; i < 3; i++) {
      workload.payInvoice(
          topology.alice, topology.bob, draws.someAsset(), Amount.of(world.random.nextInt(1, 16)));
    }
    world.steps.after(world.random.nextInt(40_000, 140_000), settling::lift);
  }

  private void planRestores(Node node) {
    List<Disk> backups =
        new ArrayList<>(List.of(world.chance(0.5) ? node.backup() : node.findChannelsOnChain()));
    draws.sometimes(4, () -> backups.add(node.backup()));
    draws.sometimes(2, () -> restore(node, world.pick(backups)));
    if (world.chance(0.4)) {
      draws.sometimes(1, () -> restoreToThePayment(node));
    }
    if (world.chance(0.3)) {
      draws.sometimes(1, () -> draws.anyEnd().tell(Input.Command.DISPUTE));
    }
  }

  /** The backup is likely to hold a payment with no route, and one that its channel lacks. */
  private void restoreToThePayment(Node node) {
    workload.use(node);
    Users.Transfer transfer =
        workload.invoiced(
            node,
            node == topology.bob ? topology.alice : topology.bob,
            draws.someAsset(),
            draws.someAmount());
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
        .corrupt(world, topology.alice);
    if (world.chance(0.75)) {
      world
          .pick(
              List.of(
                  Cheat.KEEPS_A_SIGNED_HALF,
                  Cheat.KEEPS_A_SIGNED_HALF,
                  Cheat.REVEALS_AT_THE_LAST_MOMENT))
          .corrupt(world, topology.bob);
    }
    // One secret is on chain long before the locks that it opens.
    Secret old = world.newSecret();
    world.chain.mineNext(topology.bob, new LedgerCall.RevealSecrets(List.of(old)));
    topology.bob.application().learn(old);
    draws.sometimes(
        2,
        () ->
            workload.send(
                topology.alice,
                topology.bob,
                draws.someAsset(),
                draws.someAmount(),
                old.hash(),
                LockNote.Purpose.TRANSFER));
    world.steps.after(
        draws.someMoment(),
        () -> {
          for (int i = world.random.nextInt(12); i > 0; i--) {
            workload.payInvoice(
                topology.alice,
                topology.bob,
                Settings.TOKEN,
                Amount.of(world.random.nextInt(1, 16)));
          }
        });
  }
}
