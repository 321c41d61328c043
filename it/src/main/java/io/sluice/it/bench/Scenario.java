package io.sluice.it.bench;

import java.io.IOException;
import java.util.Locale;

/** A load: so many payer and payee pairs, each with so many payments in flight. */
enum Scenario {
  HOT(16, 256),
  WIDE(1_000, 1),
  SINGLE(1, 1),
  OVERLOAD(16, 256),
  CHANNELS(1_000, 1),
  BATCHES(16, 256),
  HISTORY(1, 256),
  FAILOVER(16, 1),
  PAYWALL(1, 64),
  WEEK(1, 1);

  final int inFlight;
  private final int pairs;

  Scenario(int pairs, int inFlight) {
    this.pairs = pairs;
    this.inFlight = inFlight;
  }

  String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  void measure(Run run) throws IOException {
    run.note("Starting a chain and a hub, and funding " + 2 * run.sized(pairs) + " channels");
    if (this == CHANNELS) {
      ManyChannels.measure(run, run.sized(pairs));
      return;
    }
    try (BenchNetwork network = BenchNetwork.start(run, this == FAILOVER ? 3 : 1)) {
      Load load = network.load(run.sized(pairs));
      switch (this) {
        case OVERLOAD -> Overload.measure(run, network, load, inFlight);
        case BATCHES -> Batches.measure(run, network, load, inFlight);
        case HISTORY -> LongHistory.measure(run, network, load, inFlight);
        case FAILOVER -> Failover.measure(run, network, load);
        default -> run.figures().of(network.steady(load, inFlight));
      }
      network.audit();
    }
  }
}
