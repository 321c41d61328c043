package io.sluice.it.bench;

import io.sluice.hub.devnet.Waiting;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Measures a window of a load, and the processor time that some processes spend on it. */
final class Stopwatch {
  private final PaymentCounter counter;
  private final SigningRate pace = new SigningRate();
  private final Map<String, List<ProcessHandle>> processes;
  private final Map<ProcessHandle, Duration> atStart = new HashMap<>();

  Stopwatch(PaymentCounter counter, Map<String, List<ProcessHandle>> processes) {
    this.counter = counter;
    this.processes = processes;
    processes
        .values()
        .forEach(group -> group.forEach(process -> atStart.put(process, usedBy(process))));
    counter.endWindow(Map.of(), 0);
  }

  Window stopAfter(Duration time) {
    Waiting.pause(time);
    Load.require(counter::hasTimedAny, "no payment succeeded");
    Map<String, Duration> used = new TreeMap<>();
    processes.forEach(
        (name, group) ->
            group.stream()
                .filter(ProcessHandle::isAlive)
                .forEach(
                    process ->
                        used.merge(
                            name, usedBy(process).minus(atStart.get(process)), Duration::plus)));
    return counter.endWindow(used, pace.stop());
  }

  private static Duration usedBy(ProcessHandle process) {
    return process.info().totalCpuDuration().orElse(Duration.ZERO);
  }
}
