package io.sluice.persistence.backup;

import static io.sluice.persistence.Checks.assertRefused;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sluice.persistence.Checks;
import io.sluice.protocol.failure.Reason;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DirectoryStoreTest {
  @TempDir Path directory;

  @Test
  void keepsTheNewestAndLeavesOtherFilesAlone() throws IOException {
    Path other = Files.createFile(directory.resolve("notes.backup"));
    BackupStore store = new DirectoryStore(directory, 2);
    List<String> names = new ArrayList<>();
    for (int number = 1; number <= 11; number++) {
      int content = number;
      names.add(store.save(output -> output.write(content)));
    }
    assertThat(store.list()).isEqualTo(names.subList(9, 11));
    assertThat(store.open(names.get(10))).hasBinaryContent(new byte[] {11});
    assertThat(Checks.contentOf(directory)).hasSize(3).containsKey("notes.backup");
    assertRefused(() -> store.open(other.toString()), Reason.INVALID_BACKUP, "holds no backup");
  }

  @Test
  void aBackupThatFailsLeavesNoTraceAndCostsNoEarlierOne() throws IOException {
    BackupStore store = new DirectoryStore(directory, 1);
    String name = store.save(output -> output.write(1));
    BackupStore.Content broken =
        output -> {
          output.write(2);
          throw new IOException("No space left on device");
        };
    assertThatThrownBy(() -> store.save(broken)).hasMessage("No space left on device");
    assertThat(Checks.contentOf(directory)).containsOnlyKeys(name);
    assertThat(directory.resolve(name)).hasBinaryContent(new byte[] {1});
  }

  @Test
  void keepingNoneIsRefused() {
    assertRefused(
        () -> new DirectoryStore(directory, 0), Reason.INVALID_CONFIGURATION, "At least one");
  }
}
