package io.sluice.it.bench;

import com.fasterxml.jackson.databind.node.ArrayNode;
import java.io.IOException;
import java.time.Duration;

/** Whether a channel's millionth payment is as fast as its first. */
final class LongHistory {
  private static final int PAYMENTS = 1_000_000;
  private static final int PARTS = 10;

  private LongHistory() {}

  static void measure(Run run, BenchNetwork network, Load warmUp, int inFlight) throws IOException {
    Load fresh = network.load(1);
    // On other channels, so that the first payments do not pay for the compiler.
    warmUp.start(inFlight);
    run.awaitWarmUp();
    warmUp.finish();

    fresh.start(inFlight);
    measureByTenth(run, network, fresh.counter);
  }

  /** Returns once a load that has just started has made all of the payments. */
  static void measureByTenth(Run run, BenchNetwork network, PaymentCounter counter) {
    ArrayNode rates = run.figures().json().putArray("perSecondByTenth");
    for (int part = 1; part <= PARTS; part++) {
      long goal = (long) run.sized(PAYMENTS) * part / PARTS;
      Stopwatch stopwatch = network.stopwatch(counter);
      Load.require(() -> counter.totals().succeeded() >= goal, "the payments have stopped");
      Window window = stopwatch.stopAfter(Duration.ZERO);
      rates.add(Math.round(window.perSecond()));
      run.figures().of(window);
    }
  }
}
