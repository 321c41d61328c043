package io.sluice.it.bench;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.hub.cli.StderrLog;
import io.sluice.hub.home.PrivateFiles;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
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
      description = "hot: 16 pairs with 256 payments in flight each.")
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
    try (BenchChain chain = BenchChain.start(directory);
        HubProcess hub = HubProcess.start(directory.resolve("hub"), chain);
        Load load = new Load(scenario, chain, hub)) {
      note("Warming up for " + warmUpSeconds + " s, then measuring for " + seconds + " s");
      Tally.Result result =
          load.run(Duration.ofSeconds(warmUpSeconds), Duration.ofSeconds(seconds));
      note("Auditing the balances after " + result.payments() + " payments");
      load.audit();
      double perSecond =
          result.latencyMicros().getTotalCount() / (result.measured().toNanos() / 1e9);
      return JsonNodeFactory.instance
          .objectNode()
          .put("scenario", scenario.label())
          .put("database", "H2")
          .put("paymentsPerSecond", Math.round(perSecond))
          .put("p50Millis", rounded(result.latencyMicros().getValueAtPercentile(50) / 1e3))
          .put("p99Millis", rounded(result.latencyMicros().getValueAtPercentile(99) / 1e3))
          .put("payments", result.payments())
          .put("failed", result.failed())
          .put("bytesPerPayment", rounded((double) hub.stopAndMeasureGrowth() / result.payments()))
          .put("signatureFloor", Math.round(floor))
          .put("timesSignatureFloor", rounded(perSecond / floor))
          .put("journalWriteMillis", rounded(writeMillis));
    }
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
