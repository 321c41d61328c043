package io.sluice.it.bench;

import com.fasterxml.jackson.databind.node.ArrayNode;
import io.sluice.hub.devnet.Waiting;
import java.io.IOException;
import java.time.Duration;

/** Finds what a hub can do, and then has many more pairs offer it twice that. */
final class Overload {
  private static final int TIMES_THE_PAIRS = 8;
  private static final int TIMES_THE_RATE = 2;
  private static final int HEAP_SAMPLES = 4;

  private Overload() {}

  static void measure(Run run, BenchNetwork network, Load hot, int inFlight) throws IOException {
    Window alone = network.steady(hot, inFlight);
    double capacity = alone.perSecond();
    Load offered = network.load(TIMES_THE_PAIRS * hot.size());

    run.note("Offering " + Math.round(TIMES_THE_RATE * capacity) + " payments a second");
    ArrayNode heap = run.figures().json().putArray("heapBytesOverTime");
    offered.offer(TIMES_THE_RATE * capacity);
    Stopwatch stopwatch = network.stopwatch(offered);
    for (int i = 0; i < HEAP_SAMPLES; i++) {
      Waiting.pause(run.measured());
      heap.add(network.machine().liveHeapBytes());
    }
    Window window = stopwatch.stopAfter(Duration.ZERO);

    run.figures()
        .of(window)
        .count("hotPaymentsPerSecond", capacity)
        .count("hotPace", alone.pace())
        .put("shareOfHot", window.perSecond() / capacity)
        .millis("payerRefusalP50Millis", window.refusedByPayer(), 50)
        .millis("payerRefusalP99Millis", window.refusedByPayer(), 99);
    if (window.refusedByHub().getTotalCount() > 0) {
      run.figures()
          .millis("hubRefusalP50Millis", window.refusedByHub(), 50)
          .millis("hubRefusalP99Millis", window.refusedByHub(), 99);
    }
  }
}
