package io.sluice.persistence.database;

import static io.sluice.persistence.Checks.assertRefused;
import static io.sluice.persistence.Checks.size;
import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.persistence.Checks;
import io.sluice.persistence.disk.DurableFile;
import io.sluice.persistence.disk.FaultyDisk;
import io.sluice.persistence.disk.FaultyDisk.Loss;
import io.sluice.persistence.disk.FaultyDisk.Step;
import io.sluice.protocol.failure.Reason;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import org.jdbi.v3.core.Jdbi;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class DiskFaultTest {
  private static Map<String, ByteBuffer> healthy;

  @TempDir Path directory;

  private Path files;

  /** What something else on the machine may do to a file. */
  enum Harm {
    DELETE,
    EMPTY,
    HALVE,
    FLIP,
    REPLACE;

    void applyTo(Path file) throws IOException {
      byte[] bytes = Files.readAllBytes(file);
      switch (this) {
        case DELETE -> Files.delete(file);
        case EMPTY -> Files.write(file, new byte[0]);
        case HALVE -> Files.write(file, Arrays.copyOf(bytes, bytes.length / 2));
        case FLIP -> {
          bytes[file.endsWith("redo.log") ? 0 : bytes.length / 2] ^= 1;
          Files.write(file, bytes);
        }
        case REPLACE -> {
          Files.delete(file);
          Files.write(file, bytes);
        }
      }
    }
  }

  @BeforeAll
  static void createDatabase(@TempDir Path template) throws IOException {
    Notes.createDatabase(template).close();
    healthy = Checks.contentOf(Installation.filesIn(template));
  }

  @BeforeEach
  void copyDatabase() throws IOException {
    files = Installation.filesIn(directory);
    Checks.setContent(files, healthy);
  }

  @Test
  void aPowerCutAtAnyStepLosesNoConfirmedWriteAndLeavesNoPartOfOne(@TempDir Path remains)
      throws IOException {
    Random random = new Random(1);
    AtomicInteger confirmed = new AtomicInteger();
    Set<Step> seen = ConcurrentHashMap.newKeySet();
    FaultyDisk disk = new FaultyDisk(files);
    disk.beforeEachStep(
        step -> {
          // A checkpoint is hundreds of writes alike.
          if (seen.add(step) || step != Step.WRITE || random.nextInt(10) == 0) {
            int before = confirmed.get();
            disk.cutPower(Loss.values()[random.nextInt(Loss.values().length)], random, remains);
            assertThat(notesIn(remains)).isGreaterThanOrEqualTo(before);
          }
        });
    try (Database database = Database.open(directory, disk)) {
      for (int i = 0; i < size(60, 1_500); i++) {
        confirmed.set(database.write(Notes::add).join());
      }
    }
    assertThat(seen).containsExactlyInAnyOrder(Step.values());
  }

  @ParameterizedTest
  @EnumSource(names = {"WRITE", "FORCE", "RENAME"})
  void aFullDiskFailsEveryLaterRequestAndLosesNothingConfirmed(Step failing) throws IOException {
    FaultyDisk disk = new FaultyDisk(files);
    AtomicInteger confirmed = new AtomicInteger();
    try (Database database = Database.open(directory, disk)) {
      disk.beforeEachStep(
          step -> {
            if (step == failing && confirmed.get() > 10) {
              throw new IOException("No space left on device");
            }
          });
      Notes.keepAdding(database, confirmed).join();
      disk.beforeEachStep(step -> {});
      assertFailed(database, "No space left on device");
    }
    assertThat(Notes.checkIn(directory)).isGreaterThanOrEqualTo(confirmed.get());
  }

  @ParameterizedTest
  @CsvSource({
    "sluice.mv.db, DELETE", "sluice.mv.db, HALVE", "sluice.mv.db, REPLACE",
    "redo.log, DELETE", "redo.log, EMPTY", "redo.log, REPLACE",
    "seal, DELETE"
  })
  void aFileLostUnderARunningDatabaseFailsTheNextWrite(String name, Harm harm) throws IOException {
    try (Database database = Database.open(directory)) {
      database.write(Notes::add).join();
      harm.applyTo(files.resolve(name));
      assertFailed(database, "were deleted, replaced or cut");
    }
  }

  @Test
  void closingLeavesAloneADatabaseThatHasTakenItsPlace() throws IOException {
    try (Database database = Database.open(directory)) {
      database.write(Notes::add).join();
      Checks.setContent(files, healthy);
    }
    assertThat(Checks.contentOf(files)).isEqualTo(healthy);
  }

  @ParameterizedTest
  @ValueSource(strings = {"sluice.mv.db", "redo.log", "seal"})
  void aDamagedFileStopsTheStartAndIsLeftAsItIs(String name) throws IOException {
    for (Harm harm : EnumSet.complementOf(EnumSet.of(Harm.REPLACE))) {
      harm.applyTo(files.resolve(name));
      assertStartIsRefused(name);
      Checks.setContent(files, healthy);
    }
    assertThat(Notes.checkIn(directory)).isZero();
  }

  @ParameterizedTest
  @ValueSource(strings = {"sluice.mv.db", "seal"})
  void anOlderCopyOfOneFileStopsTheStart(String name) throws IOException {
    try (Database database = Database.open(directory)) {
      database.write(Notes::add).join();
    }
    Files.write(files.resolve(name), healthy.get(name).array());
    assertStartIsRefused("Cannot open the database");
  }

  @Test
  void aSchemaFromALaterReleaseStopsTheStart() throws IOException {
    String futureMigration =
        """
        INSERT INTO flyway_schema_history
        VALUES (999, '999', 'later', 'SQL', 'V999__later.sql', 0, '', CURRENT_TIMESTAMP, 0, TRUE)
        """;
    try (Database database = Database.open(directory)) {
      database.write(handle -> handle.execute(futureMigration)).join();
    }
    assertStartIsRefused("from a later release, with schema 999");
  }

  private void assertStartIsRefused(String words) throws IOException {
    Map<String, ByteBuffer> before = Checks.contentOf(files);
    assertRefused(() -> Database.open(directory), Reason.STORAGE_FAILED, words);
    assertRefused(() -> Database.create(directory), Reason.STORAGE_FAILED, "already");
    assertThat(Checks.contentOf(files)).isEqualTo(before);
  }

  private static void assertFailed(Database database, String words) {
    assertRefused(database.write(Notes::add)::join, Reason.STORAGE_FAILED, words);
    assertRefused(database.write(handle -> 0)::join, Reason.STORAGE_FAILED, words);
    assertRefused(database.read(Notes::check)::join, Reason.STORAGE_FAILED, words);
    assertThat(database.failure().toCompletableFuture().join().detail()).contains(words);
  }

  /** Starts H2 alone, which is quick enough to do at every step. */
  private static int notesIn(Path files) throws IOException {
    try (H2Engine engine =
        H2Engine.start(DurableFile.open(new FaultyDisk(files), files), H2Internals.require())) {
      return Jdbi.create(engine.source()).withHandle(Notes::check);
    } catch (SQLException e) {
      throw new AssertionError("H2 does not start", e);
    }
  }
}
