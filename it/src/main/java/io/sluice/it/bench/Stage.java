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
final class Stage implements AutoCloseable {
  final BenchChain chain;
  final BenchHub hub;
  private final Run run;
  private final List<Load> loads = new ArrayList<>();
  private long bytesAtStart;

  private Stage(Run run, BenchChain chain, BenchHub hub) {
    this.run = run;
    this.chain = chain;
    this.hub = hub;
  }

  static Stage start(Run run, int machines) throws IOException {
    BenchChain chain =
        BenchChain.start(run.directory(), run.fronted() ? Amount.of(1) : Amount.ZERO);
    DatabaseUrl url = run.store().url();
    NodeConfig config =
        machines > 1
            ? BenchHub.machine(chain, Objects.requireNonNull(url))
            : BenchHub.lone(chain).withDatabase(url);
    return new Stage(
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
  void discount(long bytes) {
    bytesAtStart += bytes;
  }

  long bytes() throws IOException {
    return run.store().bytes(machine().home());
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
    return new Stopwatch(
        load.tally,
        Map.of(
            "hub", hub.machines().stream().map(machine -> machine.process().toHandle()).toList(),
            "database", run.store().processes(),
            "peers", List.of(ProcessHandle.current()),
            "chain", chain.processes()));
  }

  /** Audits every balance, and adds the figures that all scenarios have. */
  void conclude() throws IOException {
    List<Tally.Totals> totals = loads.stream().map(Load::finish).toList();
    long payments = totals.stream().mapToLong(Tally.Totals::succeeded).sum();
    run.note("Auditing the balances after " + payments + " payments");
    loads.forEach(Load::audit);
    run.figures()
        .count("payments", payments)
        .count("failed", totals.stream().mapToLong(Tally.Totals::failed).sum())
        .count("refusedByPayers", totals.stream().mapToLong(Tally.Totals::refusedByPayers).sum())
        .count("refusedByHub", totals.stream().mapToLong(Tally.Totals::refusedByHub).sum())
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
