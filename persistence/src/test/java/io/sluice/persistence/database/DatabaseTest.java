package io.sluice.persistence.database;

import static io.sluice.persistence.Checks.assertRefused;
import static io.sluice.persistence.Checks.patiently;
import static io.sluice.persistence.Checks.size;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sluice.persistence.Checks;
import io.sluice.persistence.disk.FaultyDisk;
import io.sluice.protocol.failure.Reason;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Phaser;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What holds for the embedded database alone. */
class DatabaseTest {
  @TempDir Path directory;

  private final CompletableFuture<Void> release = new CompletableFuture<>();
  private Database database;

  @BeforeEach
  void create() {
    database = Notes.createDatabase(directory);
  }

  @AfterEach
  void close() {
    release.complete(null);
    database.close();
  }

  @Test
  void neitherAWriteNorAReadOfItIsAnsweredBeforeTheFsync() throws IOException {
    CompletableFuture<Void> forcing = new CompletableFuture<>();
    reopenOnFaultyDisk()
        .beforeEachStep(
            step -> {
              if (step == FaultyDisk.Step.FORCE) {
                forcing.complete(null);
                release.join();
              }
            });
    CompletableFuture<Integer> write = database.write(Notes::add);
    patiently().until(forcing::isDone);
    CompletableFuture<Integer> read = database.read(Notes::check);
    // Each reader has to be past the first read to take one of these.
    Phaser readers = new Phaser(Database.READERS);
    for (int i = 0; i < Database.READERS; i++) {
      database.read(handle -> readers.arriveAndAwaitAdvance());
    }
    patiently().until(() -> readers.getPhase() == 1);

    assertThat(write).isNotDone();
    assertThat(read).isNotDone();
    release.complete(null);
    assertThat(write.join()).isEqualTo(1);
    assertThat(read.join()).isEqualTo(1);
  }

  @Test
  void waitingWritesShareOneFsyncAndOneThatThrowsIsUndoneAlone() throws IOException {
    AtomicInteger forces = new AtomicInteger();
    reopenOnFaultyDisk()
        .beforeEachStep(step -> forces.addAndGet(step == FaultyDisk.Step.FORCE ? 1 : 0));
    Notes.holdWriter(database, release);
    CompletableFuture<Integer> before = database.write(Notes::add);
    CompletableFuture<Integer> broken = database.write(handle -> Notes.add(handle) / 0);
    CompletableFuture<Integer> after = database.write(Notes::add);
    release.complete(null);

    assertThat(List.of(before.join(), after.join())).containsExactly(1, 2);
    assertThatThrownBy(broken::join).hasCauseInstanceOf(ArithmeticException.class);
    assertThat(database.read(Notes::check).join()).isEqualTo(2);
    assertThat(forces).hasValue(1);
  }

  @Test
  void readsAndWritesThatChangeNothingLeaveTheDiskAlone() throws IOException {
    FaultyDisk disk = reopenOnFaultyDisk();
    AtomicInteger steps = new AtomicInteger();
    disk.beforeEachStep(step -> steps.incrementAndGet());
    for (int i = 0; i < 20; i++) {
      database.read(Notes::check).join();
      database.write(handle -> handle.execute("DELETE FROM note WHERE number = 0")).join();
    }
    assertThat(steps).hasValue(0);
  }

  @Test
  void rowsThatAreKeptTakeASmallMultipleOfTheirSize() throws IOException {
    int rows = size(1_500, 50_000);
    int rowBytes = 300;
    for (int i = 0; i < rows; i++) {
      Object[] row = {i, new byte[rowBytes]};
      database.write(handle -> handle.execute("INSERT INTO note VALUES (?, ?)", row)).join();
    }
    database.close();
    assertThat(Files.size(Installation.filesIn(directory).resolve("sluice.mv.db")))
        .isLessThan(4L * rows * rowBytes);
  }

  @Test
  void onlyTheOwnerCanReadTheFiles() throws IOException {
    Path files = Installation.filesIn(directory);
    assertThat(modeOf(files)).isEqualTo("rwx------");
    assertThat(Checks.contentOf(files)).containsOnlyKeys("sluice.mv.db", "redo.log", "seal");
    for (String name : Checks.contentOf(files).keySet()) {
      assertThat(modeOf(files.resolve(name))).isEqualTo("rw-------");
    }
  }

  @Test
  void aDatabaseIsNeverOpenedTwiceNorMadeOverAnotherNorMadeByOpening() {
    Path empty = directory.resolve("empty");
    assertRefused(() -> Database.open(directory), Reason.HOME_IN_USE, "open already");
    assertRefused(() -> Database.create(directory), Reason.STORAGE_FAILED, "already");
    assertRefused(() -> Database.open(empty), Reason.STORAGE_FAILED, "holds no database");
    assertThat(empty).doesNotExist();
    assertThat(database.write(Notes::add).join()).isEqualTo(1);
  }

  private FaultyDisk reopenOnFaultyDisk() throws IOException {
    database.close();
    FaultyDisk disk = new FaultyDisk(Installation.filesIn(directory));
    database = Database.open(directory, disk);
    return disk;
  }

  private static String modeOf(Path path) throws IOException {
    return PosixFilePermissions.toString(Files.getPosixFilePermissions(path));
  }
}
