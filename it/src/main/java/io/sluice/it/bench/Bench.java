package io.sluice.it.bench;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.hub.channel.Polling;
import io.sluice.hub.cli.StderrLog;
import io.sluice.hub.home.PrivateFiles;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Runs one scenario, audits it, and prints its figures. */
@Command(name = "sluice bench", description = "Measure how fast a hub forwards payments.")
public final class Bench implements Runnable {
  @Parameters(
      paramLabel = "SCENARIO",
      description = {
        "hot: 16 pairs with 256 payments in flight each.",
        "failover: 16 pairs pay through three machines, and the oldest is killed."
      })
  private Scenario scenario = Scenario.HOT;

  @Option(
      names = "--warm-up",
      paramLabel = "SECONDS",
      description = "Load before measuring. Default: ${DEFAULT-VALUE}.")
  private int warmUpSeconds = 45;

  @Option(
      names = "--seconds",
      paramLabel = "SECONDS",
      description = "How long to measure. Default: ${DEFAULT-VALUE}.")
  private int seconds = 30;

  @Option(names = "--json", description = "Print the figures as one JSON object.")
  private boolean json;

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      description = "Show this help.")
  boolean help;

  @Spec private CommandSpec spec = CommandSpec.create();

  private Bench() {}

  public static void main(String[] arguments) {
    StderrLog.install(StderrLog.Detail.WARN);
    System.exit(
        new CommandLine(new Bench()).setCaseInsensitiveEnumValuesAllowed(true).execute(arguments));
  }

  @Override
  public void run() {
    if (warmUpSeconds < 0 || seconds < 1) {
      throw new ParameterException(
          spec.commandLine(), "--warm-up must be 0 or more, and --seconds 1 or more");
    }
    try {
      Path directory = Files.createTempDirectory("sluice-bench");
      // After a failure the directory stays, with the hub's log.
      print(measure(directory));
      PrivateFiles.deleteTree(directory);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private ObjectNode measure(Path directory) throws IOException {
    Duration sample = Duration.ofMillis(seconds * 100L);
    note("Measuring the signature floor and one journal write, in " + directory);
    double floor = Yardsticks.signatureFloor(sample);
    double writeMillis = Yardsticks.journalWriteMillis(directory.resolve("journal"), sample);

    note("Starting a chain and a hub, and funding " + 2 * scenario.pairs + " channels");
    ObjectNode figures = JsonNodeFactory.instance.objectNode().put("scenario", scenario.label());
    try (BenchChain chain = BenchChain.start(directory)) {
      if (scenario == Scenario.FAILOVER) {
        measureCluster(directory, chain, figures);
      } else {
        measureLone(directory, chain, figures);
      }
    }
    return figures
        .put("signatureFloor", Math.round(floor))
        .put("timesSignatureFloor", rounded(figures.path("paymentsPerSecond").asLong() / floor))
        .put("journalWriteMillis", rounded(writeMillis));
  }

  private void measureLone(Path directory, BenchChain chain, ObjectNode figures)
      throws IOException {
    try (BenchHub hub = BenchHub.start(directory, chain, List.of(BenchHub.lone(chain)), List.of());
        Load load = new Load(scenario.pairs, scenario.inFlight, chain, hub)) {
      HubProcess process = hub.machines().get(0);
      figures.put("database", "H2");
      warmUp(load);
      Polling.pause(Duration.ofSeconds(seconds));
      long payments = finish(load, figures);

      figures.put("bytesPerPayment", rounded((double) process.stopAndMeasureGrowth() / payments));
    }
  }

  private void measureCluster(Path directory, BenchChain chain, ObjectNode figures)
      throws IOException {
    try (BenchPostgres postgres = BenchPostgres.start(directory.resolve("postgres"));
        BenchHub hub =
            BenchHub.start(
                directory,
                chain,
                Collections.nCopies(3, BenchHub.machine(chain, postgres.url())),
                List.of());
        Load load = new Load(scenario.pairs, scenario.inFlight, chain, hub)) {
      Signatures signatures = new Signatures();
      load.tap(signatures);
      long bytesAtStart = postgres.bytes();
      figures.put("database", "PostgreSQL");
      HubProcess oldest = hub.lead();
      warmUp(load);
      long killedAt = System.nanoTime();
      oldest.kill();
      // From the end of the process, so that no payment counts that it has served.
      long goneAt = System.nanoTime();
      Duration failover = load.awaitEveryPair(goneAt).plusNanos(goneAt - killedAt);
      Polling.pause(Duration.ofSeconds(seconds).minus(failover));
      long payments = finish(load, figures);
      signatures.requireEachVersionOnce();
      figures
          .put("failoverSeconds", rounded(failover.toMillis() / 1e3))
          .put("bytesPerPayment", rounded((double) (postgres.bytes() - bytesAtStart) / payments));
    }
  }

  private void warmUp(Load load) {
    note("Warming up for " + warmUpSeconds + " s, then measuring for " + seconds + " s");
    load.start();
    Polling.pause(Duration.ofSeconds(warmUpSeconds));
    load.startMeasuring();
  }

  /** Gives the number of payments, the warm-up's too. */
  private long finish(Load load, ObjectNode figures) {
    Tally.Result result = load.finish();
    note("Auditing the balances after " + result.payments() + " payments");
    load.audit();
    figures
        .put(
            "paymentsPerSecond",
            Math.round(
                result.latencyMicros().getTotalCount() / (result.measured().toNanos() / 1e9)))
        .put("p50Millis", rounded(result.latencyMicros().getValueAtPercentile(50) / 1e3))
        .put("p99Millis", rounded(result.latencyMicros().getValueAtPercentile(99) / 1e3))
        .put("payments", result.payments())
        .put("failed", result.failed());
    return result.payments();
  }

  private void print(ObjectNode figures) {
    PrintWriter out = spec.commandLine().getOut();
    if (json) {
      out.println(figures);
    } else {
      figures.forEachEntry((name, value) -> out.printf("%-20s %s%n", name, value.asText()));
    }
    out.flush();
  }

  private void note(String progress) {
    spec.commandLine().getErr().println(progress);
  }

  private static double rounded(double value) {
    return Math.round(value * 100) / 100.0;
  }
}
