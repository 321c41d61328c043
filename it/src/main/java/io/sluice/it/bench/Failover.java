package io.sluice.it.bench;

import java.time.Duration;

/** Kills a cluster's oldest machine under load. */
final class Failover {
  private Failover() {}

  static void measure(Run run, BenchNetwork network, Load load) {
    Signatures signatures = new Signatures();
    load.observe(signatures);
    HubProcess oldest = network.hub.lead();
    load.start(1);
    run.awaitWarmUp();

    Stopwatch stopwatch = network.stopwatch(load);
    long killedAt = System.nanoTime();
    oldest.kill();
    // From the end of the process, so that no payment counts that it has served.
    long goneAt = System.nanoTime();
    Duration failover = load.awaitEveryPair(goneAt).plusNanos(goneAt - killedAt);
    Window window = stopwatch.stopAfter(run.measured().minus(failover));
    load.finish();
    signatures.requireEachVersionOnce();
    run.figures().of(window).put("failoverSeconds", failover.toMillis() / 1e3);
  }
}
