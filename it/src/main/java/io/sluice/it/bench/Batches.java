package io.sluice.it.bench;

import com.fasterxml.jackson.databind.node.ArrayNode;
import io.sluice.hub.devnet.Waiting;
import io.sluice.protocol.message.ChannelMessage;
import java.util.concurrent.atomic.LongAdder;

/** How throughput depends on the number of operations that share a signature. */
final class Batches {
  private static final int STEP = 4;

  private Batches() {}

  static void measure(Run run, BenchNetwork network, Load load, int mostInFlight) {
    LongAdder updates = new LongAdder();
    LongAdder operations = new LongAdder();
    load.observe(
        message -> {
          if (message instanceof ChannelMessage.Update update) {
            updates.increment();
            operations.add(update.operations().size());
          }
        });
    load.start(mostInFlight);
    run.awaitWarmUp();

    ArrayNode steps = run.figures().json().putArray("steps");
    for (int inFlight = mostInFlight; inFlight > 0; inFlight /= STEP) {
      load.start(inFlight);
      Waiting.pause(run.measured().dividedBy(10));
      updates.reset();
      operations.reset();
      Window window = network.stopwatch(load).stopAfter(run.measured());
      new Figures(steps.addObject())
          .count("inFlight", inFlight)
          .put("operationsPerUpdate", (double) operations.sum() / updates.sum())
          .count("paymentsPerSecond", window.perSecond())
          .millis("p50Millis", window.settled(), 50);
      if (inFlight == mostInFlight) {
        run.figures().of(window);
      }
    }
  }
}
