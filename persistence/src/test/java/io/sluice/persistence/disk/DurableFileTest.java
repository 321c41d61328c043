package io.sluice.persistence.disk;

import static io.sluice.persistence.Checks.assertRefused;
import static io.sluice.persistence.Checks.size;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sluice.persistence.Checks;
import io.sluice.persistence.disk.FaultyDisk.Loss;
import io.sluice.persistence.disk.FaultyDisk.Step;
import io.sluice.protocol.failure.Reason;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DurableFileTest {
  private static final int CHECKPOINT_BYTES = 6 * Blocks.SIZE;

  @TempDir Path directory;
  @TempDir Path remains;

  private final Random random = new Random(1);

  /** What the file must hold at each version. The last may not be confirmed yet. */
  private final List<byte[]> states = new ArrayList<>(List.of(new byte[0]));

  private long confirmed;
  private FaultyDisk disk;

  @BeforeEach
  void createFile() throws IOException {
    DurableFile.create(new LocalDisk(), directory);
    disk = new FaultyDisk(directory);
  }

  @Test
  void aPowerCutAtAnyStepLeavesTheLastConfirmedCommitOrTheNext() throws IOException {
    Set<Step> seen = EnumSet.noneOf(Step.class);
    disk.beforeEachStep(
        step -> {
          seen.add(step);
          for (Loss loss : Loss.values()) {
            assertThat(versionAfterPowerCut(loss)).isGreaterThanOrEqualTo(confirmed);
          }
        });
    for (int run = 0; run < size(2, 40); run++) {
      try (DurableFile file = DurableFile.open(disk, directory)) {
        for (int commit = 0; commit < 10; commit++) {
          change(file);
          file.checkpointBeyond(CHECKPOINT_BYTES);
        }
      }
    }
    assertThat(seen).containsExactly(Step.values());
  }

  @Test
  void whatIsRecoveredAfterAFailedStepSurvivesAPowerCut() throws IOException {
    for (int round = 0; round < size(60, 2_000); round++) {
      AtomicInteger stepsLeft = new AtomicInteger(round % 30);
      disk.beforeEachStep(
          step -> {
            if (stepsLeft.getAndDecrement() <= 0) {
              throw new IOException("killed");
            }
          });
      assertThatThrownBy(this::changeUntilFailure).hasMessage("killed");

      disk.beforeEachStep(step -> {});
      try (DurableFile file = DurableFile.open(disk, directory)) {
        assertThat(file.version()).isGreaterThanOrEqualTo(confirmed);
        confirmed = file.version();
        assertThat(versionAfterPowerCut(Loss.ALL)).isEqualTo(confirmed);
        states.subList((int) confirmed + 1, states.size()).clear();
      }
    }
  }

  @Test
  void aFailedForceIsNeverTriedAgain() throws IOException {
    try (DurableFile file = DurableFile.open(disk, directory)) {
      disk.beforeEachStep(
          step -> {
            if (step == Step.FORCE) {
              throw new IOException("Input/output error");
            }
          });
      assertThatThrownBy(() -> change(file)).hasMessage("Input/output error");
      disk.beforeEachStep(step -> {});
      assertThatThrownBy(() -> change(file)).hasMessage("Input/output error");
    }
  }

  @Test
  void damageToAConfirmedRecordIsNotTakenForATornWrite() throws IOException {
    Map<String, ByteBuffer> killed;
    try (DurableFile file = DurableFile.open(disk, directory)) {
      change(file);
      killed = Checks.contentOf(directory);
    }
    for (int position : List.of(0, 8, 16, 24, 28, 32, 100, Blocks.SIZE)) {
      killed.get(RedoLog.NAME).array()[Blocks.SIZE + position] ^= 1;
      Checks.setContent(remains, killed);
      assertThatThrownBy(() -> DurableFile.open(new LocalDisk(), remains))
          .hasMessage("redo.log has lost confirmed writes");
      killed.get(RedoLog.NAME).array()[Blocks.SIZE + position] ^= 1;
    }
  }

  @Test
  void aBlockThatRotsWhileTheFileIsOpenIsNeverServed() throws IOException {
    try (DurableFile file = DurableFile.open(disk, directory)) {
      change(file);
      file.checkpointBeyond(0);
      Files.write(
          directory.resolve(CommittedFile.NAME), new byte[] {1, 2}, StandardOpenOption.WRITE);
      assertThatThrownBy(() -> bytesOf(file)).hasMessageContaining("damaged at byte 0");
      assertThatThrownBy(() -> change(file)).hasMessageContaining("damaged at byte 0");
    }
  }

  @Test
  void aCopyIsOfOneCommitWhateverFollows() throws IOException {
    try (DurableFile file = DurableFile.open(disk, directory)) {
      for (int round = 0; round < 20; round++) {
        change(file);
        long version = confirmed;
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (InputStream copy = file.copy()) {
          for (byte[] part; (part = copy.readNBytes(5_000)).length > 0; change(file)) {
            bytes.write(part);
            file.checkpointBeyond(CHECKPOINT_BYTES);
          }
        }
        Checks.setContent(remains, Map.of());
        DurableFile.createFrom(
            new ByteArrayInputStream(bytes.toByteArray()), new FaultyDisk(remains), remains);
        assertThat(versionOfRemains()).isEqualTo(version);
      }
    }
  }

  @Test
  void aStalledCopyIsGivenUpBeforeItFillsTheMemory() throws IOException {
    ByteBuffer megabyte = ByteBuffer.allocate(1 << 20);
    try (DurableFile file = DurableFile.open(new LocalDisk(), directory)) {
      for (long position = 0; position <= FileCopy.MAX_PRESERVED_BYTES; position += 1 << 20) {
        file.write(megabyte.clear(), position);
      }
      file.commit(1);
      try (InputStream copy = file.copy()) {
        file.truncate(0);
        file.commit(2);
        assertRefused(copy::read, Reason.BUSY, "changed faster than its copy was stored");
      }
    }
  }

  private void changeUntilFailure() throws IOException {
    try (DurableFile file = DurableFile.open(disk, directory)) {
      while (true) {
        change(file);
        file.checkpointBeyond(CHECKPOINT_BYTES);
      }
    }
  }

  /** Commits a write, which may leave a gap, and now and then a truncation before it. */
  private void change(DurableFile file) throws IOException {
    byte[] state = states.get(states.size() - 1);
    if (random.nextInt(3) == 0) {
      state = Arrays.copyOf(state, Blocks.SIZE * random.nextInt(state.length / Blocks.SIZE + 1));
      file.truncate(state.length);
    }
    byte[] written = new byte[Blocks.SIZE * (1 + random.nextInt(3))];
    random.nextBytes(written);
    int position = Blocks.SIZE * random.nextInt(8);
    file.write(ByteBuffer.wrap(written), position);
    state = Arrays.copyOf(state, Math.max(state.length, position + written.length));
    System.arraycopy(written, 0, state, position, written.length);
    states.add(state);
    file.commit(states.size() - 1);
    confirmed = states.size() - 1;
  }

  private long versionAfterPowerCut(Loss loss) throws IOException {
    disk.cutPower(loss, random, remains);
    return versionOfRemains();
  }

  private long versionOfRemains() throws IOException {
    try (DurableFile file = DurableFile.open(new FaultyDisk(remains), remains)) {
      assertThat(bytesOf(file)).isEqualTo(ByteBuffer.wrap(states.get((int) file.version())));
      return file.version();
    }
  }

  private static ByteBuffer bytesOf(DurableFile file) throws IOException {
    ByteBuffer bytes = ByteBuffer.allocate((int) file.size());
    file.read(bytes, 0);
    return bytes.flip();
  }
}
