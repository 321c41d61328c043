package io.sluice.protocol.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.protocol.chain.LedgerCall;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.payment.InvoiceState;
import io.sluice.protocol.payment.PaymentEvent;
import io.sluice.protocol.simulation.cheat.Cheat;
import io.sluice.protocol.simulation.cheat.Tactic;
import io.sluice.protocol.simulation.world.PathCounts;
import io.sluice.protocol.simulation.world.RarePath;
import io.sluice.protocol.state.ChannelEvent;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class SimulationTest {
  static final int SEEDS = Boolean.getBoolean("sluice.soak") ? 5000 : 500;

  private static final List<Reason> REASONS =
      List.of(
          Reason.WRONG_BASE,
          Reason.INSUFFICIENT_FUNDS,
          Reason.EXPIRY_TOO_FAR,
          Reason.LOCK_NOT_DEAD,
          Reason.NO_ROUTE,
          Reason.FEE_TOO_LOW,
          Reason.EXPIRY_TOO_SOON,
          Reason.NO_CAPACITY,
          Reason.PEER_OFFLINE,
          Reason.UNKNOWN_INVOICE,
          Reason.INVOICE_ALREADY_PAID,
          Reason.INVOICE_NOT_COVERED,
          Reason.CANCELLED,
          Reason.EXPIRED,
          Reason.FORWARD_FAILED,
          Reason.CHANNEL_NOT_OPEN,
          Reason.CHAIN_STALE,
          Reason.NO_GAS,
          Reason.INTERRUPTED,
          Reason.LIMIT_EXCEEDED,
          Reason.HISTORY_LOST,
          Reason.SECRET_KNOWN,
          Reason.PARTLY_PAID,
          Reason.BUSY,
          Reason.BUDGET_EXCEEDED,
          Reason.UNAUTHORIZED,
          Reason.TRANSACTION_FAILED);

  @Test
  void everySeedIsCleanAndTogetherTheyReachEveryRarePath() {
    PathCounts pathCounts = new PathCounts();
    LongStream.rangeClosed(1, SEEDS)
        .parallel()
        .mapToObj(SimulationTest::runClean)
        .forEachOrdered(pathCounts::addAll);

    List<Object> paths = new ArrayList<>(REASONS);
    paths.addAll(
        List.of(
            InvoiceState.Stage.TAKEN,
            InvoiceState.Stage.PAID,
            InvoiceState.Stage.LAPSED,
            InvoiceState.Stage.HELD,
            InvoiceState.Stage.CANCELLED));
    Stream.of(
            ChannelEvent.class.getPermittedSubclasses(),
            PaymentEvent.class.getPermittedSubclasses(),
            LedgerCall.class.getPermittedSubclasses(),
            FaultPlan.values(),
            Cheat.values(),
            Tactic.values(),
            RarePath.values())
        .forEach(kind -> paths.addAll(Arrays.asList(kind)));
    // The model's chain never forks. ReorgTest has that event.
    paths.remove(ChannelEvent.Reorged.class);
    assertThat(paths)
        .filteredOn(path -> pathCounts.of(path) == 0)
        .as("paths that no seed reached")
        .isEmpty();
  }

  @Test
  void seedReplaysStepForStep() {
    String first = simulate(0, "--replay", "5");

    assertThat(first).contains("stores UpdateSigned").endsWith("Seed 5 is clean.\n");
    assertThat(simulate(0, "--replay", "5")).isEqualTo(first);
  }

  @Test
  void commandRunsTheSeedsThatItIsAskedFor() {
    assertThat(simulate(0, "--seeds", "2", "--from", "7"))
        .contains("2 seeds (7 to 8)", "all clean", "ChannelEvent UpdateSigned");
  }

  @Test
  void badArgumentIsNamed() {
    assertThat(simulate(2, "--seeds", "many")).contains("--seeds needs a whole number above zero");
    assertThat(simulate(2, "--minutes")).contains("--minutes needs a whole number above zero");
    assertThat(simulate(2, "--fast")).contains("unknown option --fast");
    assertThat(simulate(2, "--replay", "1", "--seeds", "2"))
        .contains("--replay goes with no other option");
  }

  private static PathCounts runClean(long seed) {
    PathCounts counts = new PathCounts();
    assertThat(SeedRun.run(seed, counts, null)).as("./sluice simulate --replay %d", seed).isEmpty();
    return counts;
  }

  private static String simulate(int exitCode, String... args) {
    ByteArrayOutputStream text = new ByteArrayOutputStream();
    PrintStream out = new PrintStream(text, true, StandardCharsets.UTF_8);
    assertThat(Simulation.run(List.of(args), out, out)).isEqualTo(exitCode);
    return text.toString(StandardCharsets.UTF_8);
  }
}
