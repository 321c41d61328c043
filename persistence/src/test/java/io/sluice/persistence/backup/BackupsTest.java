package io.sluice.persistence.backup;

import static io.sluice.persistence.Checks.assertRefused;
import static io.sluice.persistence.Checks.patiently;
import static io.sluice.persistence.Checks.size;
import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.persistence.database.Database;
import io.sluice.persistence.database.Notes;
import io.sluice.protocol.failure.Reason;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.jdbi.v3.core.HandleConsumer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BackupsTest {
  private static final BackupKey KEY = keyOf("a");

  @TempDir Path directory;
  @TempDir Path target;

  private Database database;
  private BackupStore store;

  @BeforeEach
  void start() {
    database = Notes.createDatabase(directory);
    store = new DirectoryStore(directory.resolve("backups"), 2);
  }

  @AfterEach
  void stop() {
    database.close();
  }

  @Test
  void aBackupUnderLoadIsConsistentAndHoldsAllThatWasConfirmedBeforeIt() throws IOException {
    AtomicInteger confirmed = new AtomicInteger();
    CompletableFuture<Integer> load = Notes.keepAdding(database, confirmed);
    for (int round = 0; round < size(3, 40); round++) {
      int start = confirmed.get();
      patiently().until(() -> confirmed.get() > start + 50);
      int before = confirmed.get();
      Path restored = target.resolve("round" + round);
      Backups.restore(new ByteArrayInputStream(backUp()), KEY, restored, handle -> {});
      assertThat(Notes.checkIn(restored)).isGreaterThanOrEqualTo(before);
    }
    assertThat(load).isNotDone();
  }

  @Test
  void aRestoredDatabaseAppearsOnlyWithItsMark() throws IOException {
    byte[] backup = backUp();
    HandleConsumer<RuntimeException> failing = handle -> Reason.CANCELLED.because("no").raise();
    assertRefused(() -> restore(backup, KEY, failing), Reason.CANCELLED, "no");
    assertThat(target).isEmptyDirectory();

    restore(
        backup,
        KEY,
        handle -> {
          assertThat(Database.exists(target)).isFalse();
          Notes.add(handle);
        });
    assertThat(Notes.checkIn(target)).isEqualTo(1);
    assertRefused(() -> restore(backup, KEY, Notes::add), Reason.STORAGE_FAILED, "already");
  }

  @Test
  void aWrongKeyOrADamagedBackupLeavesNothingBehind() throws IOException {
    byte[] backup = backUp();
    byte[] cut = Arrays.copyOf(backup, backup.length - 1);
    assertRefused(() -> restore(backup, keyOf("b"), Notes::add), Reason.INVALID_KEY, "another key");
    assertRefused(() -> restore(cut, KEY, Notes::add), Reason.INVALID_BACKUP, "cut short");
    backup[backup.length - 1] ^= 1;
    assertRefused(() -> restore(backup, KEY, Notes::add), Reason.INVALID_BACKUP, "damaged");
    assertThat(target).isEmptyDirectory();
  }

  @Test
  void aStoreThatFailsIsNamedAndLeavesTheDatabaseRunning() throws IOException {
    Files.createFile(directory.resolve("backups"));
    assertRefused(this::backUp, Reason.STORAGE_FAILED, "Cannot store the backup");
    assertThat(database.write(Notes::add).join()).isEqualTo(1);
  }

  private byte[] backUp() throws IOException {
    try (InputStream backup = store.open(Backups.save(database, KEY, store))) {
      return backup.readAllBytes();
    }
  }

  private void restore(byte[] backup, BackupKey key, HandleConsumer<RuntimeException> mark) {
    Backups.restore(new ByteArrayInputStream(backup), key, target, mark);
  }

  private static BackupKey keyOf(String letter) {
    return new BackupKey(letter.repeat(32).getBytes(StandardCharsets.US_ASCII));
  }
}
