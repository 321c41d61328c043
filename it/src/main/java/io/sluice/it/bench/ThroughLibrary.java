package io.sluice.it.bench;

import java.io.IOException;

/** One embedded peer pays another's invoices, through a hub in its own process. */
final class ThroughLibrary {
  private ThroughLibrary() {}

  static void measure(Run run, Scenario scenario) throws IOException {
    run.note("Starting a chain, a hub and two embedded peers");
    try (BenchNetwork network = BenchNetwork.start(run, 1)) {
      try (EmbeddedPair pair = EmbeddedPair.start(run, network, "first")) {
        InvoiceLoad load = pair.startLoad(scenario.inFlight);
        run.awaitWarmUp();
        if (scenario != Scenario.HISTORY) {
          run.figures().of(network.stopwatch(load.counter).stopAfter(run.measured()));
        }
        load.finishAndAudit();
      }
      if (scenario == Scenario.HISTORY) {
        // On other peers, so that the first tenth has a short history and compiled code.
        try (EmbeddedPair pair = EmbeddedPair.start(run, network, "second")) {
          InvoiceLoad load = pair.startLoad(scenario.inFlight);
          LongHistory.measureByTenth(run, network, load.counter);
          load.finishAndAudit();
        }
      }
    }
  }
}
