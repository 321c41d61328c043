package io.sluice.it.bench;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BenchIT {
  @Test
  void aShortRunPassesItsAuditAndPrintsEveryFigure(@TempDir Path directory) throws Exception {
    Path progress = directory.resolve("progress");
    Process bench =
        new ProcessBuilder(
                Path.of(System.getProperty("sluice.checkout"), "sluice").toString(),
                "bench",
                "hot",
                "--json",
                "--warm-up",
                "0",
                "--seconds",
                "2")
            .redirectError(progress.toFile())
            .start();

    List<String> lines = bench.inputReader().lines().toList();

    assertThat(bench.waitFor()).as(Files.readString(progress)).isZero();
    JsonNode figures = new ObjectMapper().readTree(lines.get(lines.size() - 1));
    assertThat(figures.get("failed").asLong()).isZero();
    assertThat(figures.get("payments").asLong()).isGreaterThanOrEqualTo(16 * 256);
    assertThat(
            List.of(
                "paymentsPerSecond",
                "p50Millis",
                "p99Millis",
                "bytesPerPayment",
                "signatureFloor",
                "journalWriteMillis"))
        .allSatisfy(name -> assertThat(figures.get(name).isNumber()).as(name).isTrue());
  }
}
