package io.sluice.it.bench;

import io.sluice.hub.channel.Polling;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

/** Compares a hub that has a great many channels with the same hub before it had them. */
final class ManyChannels {
  private static final int CHANNELS = 100_000;

  /** Anvil hashes all of its state for each block, so one a second would take a core. */
  private static final Duration BLOCK_TIME = Duration.ofSeconds(12);

  private ManyChannels() {}

  static void measure(Run run, Stage stage, int activePairs) throws IOException {
    // The channels take their snapshots in step, once a minute or so: a short window may miss that.
    Duration measured = run.measured().multipliedBy(3);
    Load probe = stage.load(1);
    Duration emptyRestart = restart(stage, probe, List.of());
    Load active = stage.load(activePairs);
    stage.chain.mineEvery(BLOCK_TIME);
    double without = stage.steady(active, 1, measured).perSecond();

    long bytes = stage.bytes();
    int idle = run.sized(CHANNELS) - 2 * (activePairs + 1);
    stage.chain.mineEvery(BLOCK_TIME.dividedBy(3));
    IdleChannels.open(run, stage, idle, activePairs);
    stage.chain.mineEvery(BLOCK_TIME);
    stage.discount(stage.bytes() - bytes);

    active.start(1);
    active.awaitEveryPair(System.nanoTime());
    // Until the last of the idle channels has left memory.
    Polling.until(
        () -> stage.hub.channelsLoaded() <= 2 * (activePairs + 1), run.warmUp().multipliedBy(3));
    run.figures().count("channelsLoadedAtKill", stage.hub.channelsLoaded());
    run.note("Killing the hub under load");
    long killedAt = System.nanoTime();
    Duration restart = restart(stage, probe, List.of(active));
    active.awaitEveryPair(System.nanoTime());
    run.figures().put("everyPairSeconds", (System.nanoTime() - killedAt) / 1e9);
    run.awaitWarmUp();
    Window window = stage.stopwatch(active).stopAfter(measured);

    run.figures()
        .of(window)
        .count("heapBytes", stage.machine().liveHeapBytes())
        .count("channels", stage.machine().client().call("node_info").path("channels").asLong())
        .count("widePaymentsPerSecond", without)
        .put("shareOfWide", window.perSecond() / without)
        .put("emptyRestartSeconds", emptyRestart.toMillis() / 1e3)
        .put("restartSeconds", restart.toMillis() / 1e3)
        .put("restartRatio", (double) restart.toNanos() / emptyRestart.toNanos());
    stage.conclude();
  }

  /**
   * From the start of the process to the first new payment. The probe dials without a pause, so
   * that no back-off is in the time, and pays once it is connected.
   */
  private static Duration restart(Stage stage, Load probe, List<Load> others) throws IOException {
    stage.machine().kill();
    long start = System.nanoTime();
    List<CompletableFuture<Duration>> payments =
        Stream.concat(Stream.of(probe), others.stream())
            .flatMap(load -> load.paymentsAfter(start).stream())
            .toList();
    CompletableFuture<Object> first =
        CompletableFuture.anyOf(payments.toArray(CompletableFuture<?>[]::new));
    stage.machine().launchAgain();
    Load.require(() -> !probe.redial(), "the peers have not noticed the kill");
    Load.require(probe::redial, "the hub did not come back");
    probe.start(1);
    Load.require(first::isDone, "nobody paid after the restart");
    probe.finish();
    return (Duration) first.join();
  }
}
