package io.sluice.protocol.simulation;

import io.sluice.protocol.ledger.Half;
import io.sluice.protocol.simulation.audit.Guarantee;
import io.sluice.protocol.simulation.cheat.Cheat;
import io.sluice.protocol.simulation.cheat.Raid;
import io.sluice.protocol.simulation.cheat.Tactic;
import io.sluice.protocol.simulation.world.DecisionLog;
import io.sluice.protocol.simulation.world.FinalClose;
import io.sluice.protocol.simulation.world.Node;
import io.sluice.protocol.simulation.world.PathCounts;
import io.sluice.protocol.simulation.world.Settings;
import io.sluice.protocol.simulation.world.World;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One seed's run: a network of channels, a minute of use under a fault plan, and the closing of
 * every channel.
 */
final class SeedRun {
  private final World world;
  private final FaultPlan faultPlan;
  private final @Nullable Cheat hubsPlot;
  private final InvoicePayers payers;
  private final Topology topology;
  private final Draws draws;
  private final Workload workload;

  private SeedRun(World world, FaultPlan faultPlan, @Nullable Cheat hubsPlot) {
    this.world = world;
    this.faultPlan = faultPlan;
    this.hubsPlot = hubsPlot;
    payers = new InvoicePayers(world, Draws.FUNDING_MILLIS + Draws.BUSY_MILLIS);
    topology = new Topology(world);
    draws = new Draws(world);
    workload = new Workload(world, topology, draws, payers);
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
      return new SeedRun(world, faultPlan, null)
          .play(withShop || Math.floorMod(round, 5) == 4, withShop);
    } catch (RuntimeException e) {
      return List.of(e + " at " + Arrays.stream(e.getStackTrace()).limit(8).toList());
    }
  }

  /** A run in which Alice's hub is the one cheater. */
  static List<String> runPlot(long seed, Cheat plot, DecisionLog decisions) {
    World world = new World(seed, new PathCounts(), null);
    world.decisions = decisions;
    return new SeedRun(world, FaultPlan.ONE_CHEATER, plot).play(false, false);
  }

  static FaultPlan planOf(long seed) {
    return FaultPlan.values()[Math.floorMod(seed, FaultPlan.values().length)];
  }

  private List<String> play(boolean inParts, boolean withShop) {
    topology.openChannels();
    if (inParts) {
      workload.planPaymentsInParts(withShop, faultPlan);
    }
    world.nodes().stream().filter(Node::isHub).forEach(topology::chooseLimits);
    world.nodes().stream().filter(node -> world.chance(0.2)).forEach(Node::forgetWorthOfToken);
    world.nodes().forEach(node -> payers.grantBudgets(node, Draws.ASSETS));
    world.faults.start();
    for (int burst = 0; burst < 14; burst++) {
      long start = draws.someMoment();
      for (int i = world.random.nextInt(4); i >= 0; i--) {
        world.steps.after(start + world.random.nextInt(60), workload::use);
      }
    }
    new PlannedFaults(world, topology, draws, workload).add(faultPlan, hubsPlot);
    if (topology.hub.payerLocks == Half.MAX_LOCKS && world.chance(0.08)) {
      world.steps.after(draws.someMoment(), workload::overload);
    }
    // A later crash or reconnection would hide a channel that has stopped for good.
    if (world.chance(0.5)) {
      world.steps.after(Draws.FUNDING_MILLIS + Draws.BUSY_MILLIS, world.faults::stop);
    }
    world.run(Duration.ofMillis(Draws.FUNDING_MILLIS + Draws.BUSY_MILLIS + 1000));
    if (faultPlan.guarantees().contains(Guarantee.NO_DISPUTE)) {
      // Honest parties finish every payment with their channels still open.
      world.runUntil(world::isQuiet, Settings.DISPUTE_TIMEOUT.multipliedBy(2));
      world.auditor.expectOutcomes();
    } else if (world.chance(0.5)) {
      world.runUntil(world::isQuiet, Settings.DISPUTE_TIMEOUT);
    }
    return FinalClose.findings(world, faultPlan.guarantees());
  }
}
