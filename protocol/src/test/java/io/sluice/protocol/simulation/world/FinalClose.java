package io.sluice.protocol.simulation.world;

import io.sluice.protocol.rules.Input;
import io.sluice.protocol.simulation.audit.Guarantee;
import io.sluice.protocol.state.ChannelStatus;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/**
 * Ends a run as operators would: they resume what is frozen, close, and force a close that does not
 * finish.
 */
public final class FinalClose {
  private static final Duration PATIENCE = Settings.DISPUTE_TIMEOUT;
  private static final Duration BETWEEN_TRIES = Duration.ofSeconds(5);

  private FinalClose() {}

  /** Takes every honest party's funds out, and returns all that went wrong in the run. */
  public static List<String> findings(World world, Set<Guarantee> guarantees) {
    world.chain.leaveToOperators();
    world.nodes().forEach(node -> node.gas().refill());
    Instant forceAt = world.steps.now().plus(PATIENCE);
    Instant giveUpAt = forceAt.plus(Settings.DISPUTE_TIMEOUT.multipliedBy(3));
    while (!world.runUntil(() -> world.isQuiet() && unfinished(world).isEmpty(), BETWEEN_TRIES)
        && world.steps.now().isBefore(giveUpAt)) {
      for (ChannelHost host : world.honestEnds()) {
        ChannelStatus status = host.state().status();
        if (status == ChannelStatus.FROZEN) {
          host.tell(Input.Command.RESUME);
        } else if (world.steps.now().isAfter(forceAt)) {
          host.tell(Input.Command.DISPUTE);
        } else if (status == ChannelStatus.OPEN && world.chance(0.5)) {
          host.tell(Input.Command.CLOSE);
        }
      }
    }
    List<String> findings = new ArrayList<>(world.auditor.findings(guarantees));
    unfinished(world)
        .forEach(host -> findings.add(host + " never finished; it is " + host.state().status()));
    return findings;
  }

  private static List<ChannelHost> unfinished(World world) {
    return world.honestEnds().stream()
        .filter(
            host ->
                host.state().status() != ChannelStatus.CLOSED
                    || host.state().isBusy()
                    || !world.chain.ledger().holdsNothingOf(host.state().params()))
        .toList();
  }
}
