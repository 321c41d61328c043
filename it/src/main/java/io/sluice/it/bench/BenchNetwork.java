package io.sluice.it.bench;

import io.sluice.hub.config.NodeConfig;
import io.sluice.persistence.database.DatabaseUrl;
import io.sluice.protocol.value.Amount;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** A chain, a hub, and the loads that are put on it. */
final class BenchNetwork implements AutoCloseable {
  final BenchChain chain;
  final BenchHub hub;
  private final Run run;
  private final List<Load> loads = new ArrayList<>();
  private long bytesAtStart;

  private BenchNetwork(Run run, BenchChain chain, BenchHub hub) {
    this.run = run;
    this.chain = chain;
    this.hub = hub;
  }

  static BenchNetwork start(Run run, int machines) throws IOException {
    BenchChain chain =
        BenchChain.start(run.directory(), run.fronted() ? Amount.of(1) : Amount.ZERO);
    DatabaseUrl url = run.database().url();
    NodeConfig config =
        machines > 1
            ? BenchHub.machine(chain, Objects.requireNonNull(url))
            : BenchHub.singleMachine(chain).withDatabase(url);
    return new BenchNetwork(
        run,
        chain,
        BenchHub.start(run.directory(), chain, Collections.nCopies(machines, config), List.of()));
  }

  HubProcess machine() {
    return hub.machines().get(0);
  }

  /** Opens and funds its channels. What they take in the database counts as no payment's. */
  Load load(int pairs) throws IOException {
    long before = bytes();
    Load load = new Load(pairs, chain, hub);
    bytesAtStart += loads.isEmpty() ? bytes() : bytes() - before;
    loads.add(load);
    return load;
  }

  /** Leaves out of the payments' share what something else has added to the database. */
  void excludeBytes(long bytes) {
    bytesAtStart += bytes;
  }

  long bytes() throws IOException {
    return run.database().bytes(machine().home());
  }

  /** Warms up, measures, and waits for the last payment to end. */
  Window steady(Load load, int inFlight) {
    return steady(load, inFlight, run.measured());
  }

  Window steady(Load load, int inFlight, Duration measured) {
    load.start(inFlight);
    run.awaitWarmUp();
    Window window = stopwatch(load).stopAfter(measured);
    load.finish();
    return window;
  }

  Stopwatch stopwatch(Load load) {
    return stopwatch(load.counter);
  }

  Stopwatch stopwatch(PaymentCounter counter) {
    return new Stopwatch(
        counter,
        Map.of(
            "hub", hub.machines().stream().map(machine -> machine.process().toHandle()).toList(),
            "database", run.database().processes(),
            "peers", List.of(ProcessHandle.current()),
            "chain", chain.processes()));
  }

  /** Audits every balance, and adds the figures that all scenarios have. */
  void audit() throws IOException {
    List<PaymentCounter.Totals> totals = loads.stream().map(Load::finish).toList();
    long payments = totals.stream().mapToLong(PaymentCounter.Totals::succeeded).sum();
    run.note("Auditing the balances after " + payments + " payments");
    loads.forEach(Load::audit);
    run.figures()
        .count("payments", payments)
        .count("failed", totals.stream().mapToLong(PaymentCounter.Totals::failed).sum())
        .count(
            "refusedByPayers",
            totals.stream().mapToLong(PaymentCounter.Totals::refusedByPayers).sum())
        .count("refusedByHub", totals.stream().mapToLong(PaymentCounter.Totals::refusedByHub).sum())
        .count("bytesPerPayment", (double) (bytes() - bytesAtStart) / payments);
  }

  @Override
  public void close() {
    try (chain;
        hub) {
      loads.forEach(Load::close);
    }
  }
}
