package io.sluice.persistence.database;

import static io.sluice.persistence.Checks.assertRefused;
import static io.sluice.persistence.Checks.size;
import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.persistence.Checks;
import io.sluice.persistence.TestPostgres;
import io.sluice.protocol.failure.Reason;
import java.io.BufferedReader;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ProcessFaultTest {
  @TempDir Path directory;

  private final Map<String, Long> confirmed = new HashMap<>();
  private final List<String> otherLines = new ArrayList<>();
  private DatabaseUrl url;
  private Process process;

  @AfterEach
  void endProcess() throws InterruptedException {
    process.destroyForcibly().waitFor();
  }

  @Test
  void killNineUnderLoadLosesNoConfirmedEvent(@TempDir Path copy) throws Exception {
    Engine.H2.createIn(directory);
    Random random = new Random(1);
    for (int round = 0; round < size(2, 20); round++) {
      BufferedReader output = start("unlimited");
      int wanted = 100 + random.nextInt(size(600, 5_000));
      assertThat(readCounts(output, wanted)).as("%s", otherLines).isEqualTo(wanted);
      assertRefused(() -> Database.open(directory), Reason.HOME_IN_USE, "open already");
      // Unlike the process's own method, the handle's leaves the pipe open.
      process.toHandle().destroyForcibly();
      readCounts(output, Integer.MAX_VALUE);
      assertThat(process.waitFor()).isEqualTo(128 + 9);
      // The next process must find the files as this one left them.
      Checks.setContent(
          Installation.filesIn(copy), Checks.contentOf(Installation.filesIn(directory)));
      assertNothingLost(copy);
    }
  }

  @Test
  void killNineUnderLoadLosesNoConfirmedEventOnPostgresql() throws Exception {
    url = Engine.POSTGRESQL.createIn(directory);
    TestPostgres server = TestPostgres.shared();
    Random random = new Random(1);
    for (int round = 0; round < size(1, 12); round++) {
      BufferedReader output = start("unlimited");
      int wanted = 100 + random.nextInt(size(600, 5_000));
      assertThat(readCounts(output, wanted)).as("%s", otherLines).isEqualTo(wanted);

      process.toHandle().destroyForcibly();
      if (round % 2 == 0) {
        server.crash();
        server.start();
      }
      readCounts(output, Integer.MAX_VALUE);
      assertThat(process.waitFor()).isEqualTo(128 + 9);

      Checks.patiently()
          .until(
              () ->
                  server.number("SELECT COUNT(*) FROM pg_locks WHERE locktype = 'advisory'") == 0);
      assertNothingLost(directory);
    }
    assertThat(otherLines).noneMatch(line -> line.contains(TestPostgres.PASSWORD));
  }

  @Test
  void whenTheSystemRefusesMoreSpaceEveryActorStops() throws Exception {
    Engine.H2.createIn(directory);
    int blocksOf512Bytes = 3_000;
    assertThat(readCounts(start(String.valueOf(blocksOf512Bytes)), Integer.MAX_VALUE)).isPositive();
    assertThat(process.waitFor()).isZero();
    assertThat(otherLines).anyMatch(line -> line.startsWith("STORAGE_FAILED"));
    assertNothingLost(directory);
  }

  private BufferedReader start(String fileSizeLimit) throws IOException {
    process =
        new ProcessBuilder(
                "sh",
                "-c",
                "ulimit -f " + fileSizeLimit + " && exec \"$@\"",
                "sh",
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                "-XX:-UsePerfData",
                "-XX:+UnlockDiagnosticVMOptions",
                "-XX:-BytecodeVerificationRemote",
                "-cp",
                classPath(),
                WritingProcess.class.getName(),
                directory.toString(),
                url == null ? "" : url.withPassword())
            .redirectErrorStream(true)
            .start();
    return process.inputReader();
  }

  /** A process on H2 runs without the jars that only PostgreSQL needs. */
  private String classPath() {
    return url == null
        ? String.join(
            File.pathSeparator,
            PostgresDriverTest.classPathWithout(
                PostgresDriverTest.DRIVER_JAR, PostgresDriverTest.FLYWAY_JAR))
        : System.getProperty("java.class.path");
  }

  private int readCounts(BufferedReader output, int limit) throws IOException {
    int counts = 0;
    for (String line; counts < limit && (line = output.readLine()) != null; ) {
      if (line.matches("counter\\d \\d+")) {
        String[] words = line.split(" ");
        confirmed.merge(words[0], Long.parseLong(words[1]), Math::max);
        counts++;
      } else {
        otherLines.add(line);
      }
    }
    return counts;
  }

  private void assertNothingLost(Path home) {
    try (Database database = Database.connect(home, url);
        CountingActors counters = new CountingActors(database)) {
      confirmed.forEach(
          (name, count) ->
              assertThat(counters.start(name).add().join()).isGreaterThanOrEqualTo(count).isEven());
    }
  }
}
