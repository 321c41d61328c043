package io.sluice.it.bench;

import io.sluice.api.node.GetNodeInfo;
import io.sluice.hub.devnet.Waiting;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

/**
 * Compares a hub that has a great many channels with a new one. Opening them takes many minutes, in
 * which a shared machine's speed drifts, so each figure of the new hub is taken next to its like.
 */
final class ManyChannels {
  private static final int CHANNELS = 100_000;

  /** Anvil hashes all of its state for each block, so one a second would take a core. */
  private static final Duration BLOCK_TIME = Duration.ofSeconds(12);

  private ManyChannels() {}

  static void measure(Run run, int activePairs) throws IOException {
    Path directory = Files.createDirectory(run.directory().resolve("empty"));
    try (HubDatabase database = HubDatabase.start(run.database().kind(), directory);
        BenchNetwork empty = BenchNetwork.start(run.in(directory, database), 1)) {
      Load probe = empty.load(1);
      empty.chain.mineEvery(BLOCK_TIME);
      double among;
      try (BenchNetwork full = BenchNetwork.start(run, 1)) {
        among = measureFull(run, full, activePairs, empty, probe);
      }
      Load active = empty.load(activePairs);
      Window without = empty.steady(active, 1, windowOf(run));
      active.audit();
      run.figures()
          .count("widePaymentsPerSecond", without.perSecond())
          .count("widePace", without.pace())
          .put("shareOfWide", among / without.perSecond());
    }
  }

  /** Gives the payments a second. */
  private static double measureFull(
      Run run, BenchNetwork network, int activePairs, BenchNetwork empty, Load emptyProbe)
      throws IOException {
    Load probe = network.load(1);
    Load active = network.load(activePairs);
    long bytes = network.bytes();
    network.chain.mineEvery(BLOCK_TIME.dividedBy(3));
    IdleChannels.open(run, network, run.sized(CHANNELS) - 2 * (activePairs + 1), activePairs);
    network.chain.mineEvery(BLOCK_TIME);
    network.excludeBytes(network.bytes() - bytes);

    active.start(1);
    // Until the last of the idle channels has left memory.
    Waiting.until(
        () -> network.hub.channelsLoaded() <= 2 * (activePairs + 1), run.warmUp().multipliedBy(3));
    active.finish();
    Duration emptyRestart = restart(empty, emptyProbe, List.of());

    active.start(1);
    active.awaitEveryPair(System.nanoTime());
    run.figures().count("channelsLoadedAtKill", network.hub.channelsLoaded());
    run.note("Killing the hub under load");
    long killedAt = System.nanoTime();
    Duration restart = restart(network, probe, List.of(active));
    active.awaitEveryPair(System.nanoTime());
    run.figures().put("everyPairSeconds", (System.nanoTime() - killedAt) / 1e9);

    run.awaitWarmUp();
    Window window = network.stopwatch(active).stopAfter(windowOf(run));
    run.figures()
        .of(window)
        .count("heapBytes", network.machine().liveHeapBytes())
        .count("channels", network.machine().client().call(new GetNodeInfo()).channels())
        .put("emptyRestartSeconds", emptyRestart.toMillis() / 1e3)
        .put("restartSeconds", restart.toMillis() / 1e3)
        .put("restartRatio", (double) restart.toNanos() / emptyRestart.toNanos());
    network.audit();
    return window.perSecond();
  }

  /**
   * The channels take their snapshots in step, about once a minute, and a shorter window may miss
   * that.
   */
  private static Duration windowOf(Run run) {
    return run.measured().multipliedBy(2);
  }

  /**
   * From the start of the process to the first new payment. The probe dials without a pause, so
   * that no back-off is in the time, and pays once it is connected.
   */
  private static Duration restart(BenchNetwork network, Load probe, List<Load> others)
      throws IOException {
    network.machine().kill();
    long start = System.nanoTime();
    List<CompletableFuture<Duration>> payments =
        Stream.concat(Stream.of(probe), others.stream())
            .flatMap(load -> load.paymentsAfter(start).stream())
            .toList();
    CompletableFuture<Object> first =
        CompletableFuture.anyOf(payments.toArray(CompletableFuture<?>[]::new));
    network.machine().launchAgain();
    Load.require(() -> !probe.redial(), "the peers have not noticed the kill");
    Load.require(probe::redial, "the hub did not come back");
    probe.start(1);
    Load.require(first::isDone, "nobody paid after the restart");
    probe.finish();
    return (Duration) first.join();
  }
}
