package io.sluice.it.bench;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Short, shrunken runs. They show that the benchmark works, and nothing about speed. */
class BenchIT {
  @TempDir Path directory;

  @Test
  void aShortRunPassesItsAuditAndPrintsEveryFigure() throws Exception {
    assertThat(run("hot --shrink 4").get("payments").asLong()).isGreaterThanOrEqualTo(4 * 256);
  }

  @Test
  void embeddedPeersPassTheirAuditAndReportWhatTheyStore() throws Exception {
    // A fixed count, since what a slow machine pays in a fixed time fits in the files' free space.
    JsonNode figures = run("history --library --database h2 --shrink 400");

    assertThat(figures.get("payments").asLong()).isGreaterThanOrEqualTo(2_500);
    assertThat(figures.at("/peerBytesPerPayment/payer").asLong()).isPositive();
    assertThat(figures.at("/peerBytesPerPayment/payee").asLong()).isPositive();
    assertThat(figures.at("/cpuMicrosPerPayment/peers").asDouble()).isPositive();
  }

  @Test
  void aPeerInNodePaysAJavaPeerAndPassesItsAudit() throws Exception {
    JsonNode figures = run("hot --js --database h2 --shrink 4");

    assertThat(figures.get("payments").asLong()).isGreaterThanOrEqualTo(64);
    assertThat(figures.at("/peerBytesPerPayment/payer").asLong()).isPositive();
    assertThat(figures.at("/cpuMicrosPerPayment/node").asDouble()).isPositive();
  }

  @ParameterizedTest
  @EnabledIfSystemProperty(named = "sluice.soak", matches = "true")
  @CsvSource({
    "single --database h2, timesJournalWrite",
    "single --api, cliMillis",
    "hot --library, peerBytesPerPayment",
    "paywall --shrink 16, addedP50Millis",
    "paywall --tab --shrink 16, percentOfFree",
    "overload --shrink 16, shareOfHot",
    "channels --shrink 200, restartRatio",
    "batches --shrink 16, steps",
    "history --shrink 100, perSecondByTenth",
    "failover --shrink 4, failoverSeconds"
  })
  void everyScenarioRuns(String arguments, String ownFigure) throws Exception {
    assertThat(run(arguments).hasNonNull(ownFigure)).isTrue();
  }

  @Test
  @EnabledIfSystemProperty(named = "sluice.soak", matches = "true")
  void aHubWithNoOperatorServesItsMerchantsForAWeek() throws Exception {
    JsonNode figures = figuresOf("week --shrink 10");

    assertThat(figures.get("booksBalance").asBoolean()).isTrue();
    assertThat(figures.get("succeededPercent").asDouble()).isGreaterThan(95);
    assertThat(figures.get("gasDollars").asDouble())
        .isBetween(0.01, figures.get("feesDollars").asDouble());
  }

  private JsonNode figuresOf(String arguments) throws Exception {
    Path progress = directory.resolve("progress");
    List<String> command = new ArrayList<>(List.of(HubProcess.launcher(), "bench"));
    command.addAll(List.of((arguments + " --json --warm-up 0 --seconds 2").split(" ")));
    Process bench = new ProcessBuilder(command).redirectError(progress.toFile()).start();

    List<String> lines = bench.inputReader().lines().toList();

    assertThat(bench.waitFor()).as(Files.readString(progress)).isZero();
    return new ObjectMapper().readTree(lines.get(lines.size() - 1));
  }

  private JsonNode run(String arguments) throws Exception {
    JsonNode figures = figuresOf(arguments);
    assertThat(figures.get("failed").asLong()).isZero();
    assertThat(
            List.of(
                "paymentsPerSecond",
                "p50Millis",
                "p99Millis",
                "bytesPerPayment",
                "signatureFloor",
                "journalWriteMillis"))
        .allSatisfy(name -> assertThat(figures.get(name).isNumber()).as(name).isTrue());
    return figures;
  }
}
