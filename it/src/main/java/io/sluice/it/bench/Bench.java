package io.sluice.it.bench;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.hub.cli.terminal.StderrLog;
import io.sluice.hub.home.PrivateFiles;
import io.sluice.persistence.database.Database;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Set;
import java.util.stream.Stream;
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
        "wide: 1,000 pairs with one payment in flight each.",
        "single: one payment at a time.",
        "overload: 128 pairs offer twice the result of hot.",
        "channels: wide and a restart, among 100,000 channels.",
        "batches: hot with 256, 64, 16, 4 and 1 in flight.",
        "history: a million payments on one pair's channels.",
        "failover: 16 pairs pay through three machines, and the oldest is killed.",
        "paywall: a devnet's peer buys pages from another, and gets the same page free.",
        "week: 200 customers pay 10 merchants for a week, on a moved clock, through a hub with a budget."
      })
  private Scenario scenario = Scenario.HOT;

  @Option(
      names = "--database",
      paramLabel = "KIND",
      description = "postgresql (the default) or h2.")
  private HubDatabase.Kind databaseKind = HubDatabase.Kind.POSTGRESQL;

  @Option(
      names = "--api",
      description =
          "Run hot or single on a devnet's one pair of real peers, with invoices, over JSON-RPC.")
  private boolean api;

  @Option(
      names = "--library",
      description =
          "Run hot, single or history on one pair of real peers, embedded, with invoices.")
  private boolean library;

  @Option(
      names = "--js",
      description = "Run hot or single with a peer in Node, which pays a devnet's Java peer.")
  private boolean js;

  @Option(
      names = "--fronted",
      description =
          "Make each payment worth revealing, so that the hub fronts it. Otherwise each is dust.")
  private boolean fronted;

  @Option(names = "--tab", description = "Run paywall on a tab, with the default cap.")
  private boolean tab;

  @Option(
      names = "--warm-up",
      paramLabel = "SECONDS",
      description = "Load before measuring. Default: ${DEFAULT-VALUE}.")
  private int warmUpSeconds = 60;

  @Option(
      names = "--seconds",
      paramLabel = "SECONDS",
      description =
          "How long to measure; overload lasts four times as long. Default: ${DEFAULT-VALUE}.")
  private int seconds = 30;

  @Option(
      names = "--shrink",
      paramLabel = "FACTOR",
      description = "Divide the numbers of pairs, channels and payments, to try a scenario out.")
  private int shrink = 1;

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
    require(
        warmUpSeconds >= 0 && seconds > 0 && shrink > 0,
        "--warm-up must be 0 or more, and --seconds and --shrink 1 or more");
    require(
        !(api || js) || scenario == Scenario.HOT || scenario == Scenario.SINGLE,
        "--api and --js go with hot or single");
    require(
        !library || Set.of(Scenario.HOT, Scenario.SINGLE, Scenario.HISTORY).contains(scenario),
        "--library goes with hot, single or history");
    require(!tab || scenario == Scenario.PAYWALL, "--tab goes with paywall");
    require(
        Stream.of(api, library, js).filter(given -> given).count() <= 1,
        "give only one of --api, --library and --js");
    require(
        !fronted || (!api && !js && scenario != Scenario.PAYWALL),
        "--fronted does not go with a devnet");
    require(
        scenario != Scenario.FAILOVER || databaseKind == HubDatabase.Kind.POSTGRESQL,
        "a cluster needs PostgreSQL");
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
    try (HubDatabase database = HubDatabase.start(databaseKind, directory)) {
      Run run =
          new Run(
              directory,
              database,
              Duration.ofSeconds(warmUpSeconds),
              Duration.ofSeconds(seconds),
              shrink,
              fronted,
              spec.commandLine().getErr());
      run.figures()
          .json()
          .put("scenario", scenario.label())
          .put("database", databaseKind.label)
          .put("api", api)
          .put("library", library)
          .put("js", js);
      if (scenario == Scenario.WEEK) {
        Week.measure(run);
        return run.figures().json();
      }
      run.note("Measuring the signature floor and one journal write, in " + directory);
      Duration sample = run.measured().dividedBy(10);
      double floor = Baselines.signatureFloor(sample);
      double writeMillis;
      try (Database journal = database.newDatabase("journal")) {
        writeMillis = Baselines.journalWriteMillis(journal, sample);
      }
      if (api) {
        ThroughApi.measure(run, scenario.inFlight);
      } else if (js) {
        ThroughJavaScript.measure(run, run.sized(scenario.inFlight));
      } else if (library) {
        ThroughLibrary.measure(run, scenario);
      } else if (scenario == Scenario.PAYWALL) {
        PaidRequests.measure(run, run.sized(scenario.inFlight), tab);
      } else {
        scenario.measure(run);
      }
      return run.figures().against(floor, writeMillis).json();
    }
  }

  private void require(boolean condition, String otherwise) {
    if (!condition) {
      throw new ParameterException(spec.commandLine(), otherwise);
    }
  }

  private void print(ObjectNode figures) {
    PrintWriter out = spec.commandLine().getOut();
    if (json) {
      out.println(figures);
    } else {
      figures.forEachEntry(
          (name, value) ->
              out.printf("%-24s %s%n", name, value.isValueNode() ? value.asText() : value));
    }
    out.flush();
  }
}
