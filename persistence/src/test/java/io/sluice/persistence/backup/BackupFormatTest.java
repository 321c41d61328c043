package io.sluice.persistence.backup;

import static io.sluice.persistence.Checks.assertRefused;
import static io.sluice.persistence.Checks.refusalOf;
import static io.sluice.persistence.backup.BackupFormat.FRAME_BYTES;
import static io.sluice.persistence.backup.BackupFormat.SEGMENT_BYTES;
import static io.sluice.persistence.backup.BackupFormat.TAG_BYTES;
import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.protocol.failure.Reason;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BackupFormatTest {
  private static final BackupKey KEY = new BackupKey(new byte[32]);
  private static final int HEADER_BYTES = 73;
  private static final int STORED_SEGMENT_BYTES = FRAME_BYTES + SEGMENT_BYTES + TAG_BYTES;

  @ParameterizedTest
  @ValueSource(ints = {0, 1, SEGMENT_BYTES - 1, SEGMENT_BYTES, 2 * SEGMENT_BYTES + 1})
  void contentOfAnyLengthComesBack(int length) throws IOException {
    byte[] content = new byte[length];
    new Random(length).nextBytes(content);
    assertThat(decrypt(encrypt(content))).isEqualTo(content);
  }

  @Test
  void equalContentNeverLooksEqual() throws IOException {
    Set<ByteBuffer> starts = new HashSet<>();
    for (int backups = 0; backups < 2; backups++) {
      byte[] backup = encrypt(new byte[2 * SEGMENT_BYTES]);
      for (int segment = 0; segment < 2; segment++) {
        starts.add(
            ByteBuffer.wrap(
                backup, HEADER_BYTES + segment * STORED_SEGMENT_BYTES + FRAME_BYTES, 16));
      }
    }
    assertThat(starts).hasSize(4);
  }

  @Test
  void everyChangedByteAndEveryCutIsRefused() throws IOException {
    byte[] backup = encrypt(new byte[50]);
    for (int position = 0; position < backup.length; position++) {
      byte[] changed = backup.clone();
      changed[position] ^= 1;
      assertNamedError(new ByteArrayInputStream(changed));
      assertNamedError(new ByteArrayInputStream(backup, 0, position));
    }
  }

  @Test
  void segmentsCannotBeDroppedMovedAddedOrBorrowed() throws IOException {
    byte[] backup = encrypt(new byte[2 * SEGMENT_BYTES]);
    byte[] header = Arrays.copyOf(backup, HEADER_BYTES);
    byte[] first = segment(backup, 0);
    byte[] second = segment(backup, 1);
    byte[] last = segment(backup, 2);
    byte[] renumbered = ByteBuffer.wrap(last.clone()).putLong(0, 1).array();
    byte[] borrowed = segment(encrypt(new byte[2 * SEGMENT_BYTES]), 1);

    assertThat(decrypt(header, first, second, last)).hasSize(2 * SEGMENT_BYTES);
    assertInvalid("cut short", header, first, second);
    assertInvalid("out of order", header, second, first, last);
    assertInvalid("changed or damaged", header, first, renumbered);
    assertInvalid("changed or damaged", header, first, borrowed, last);
    assertInvalid("after its end", header, first, second, last, last);
  }

  @Test
  void anotherFileAndALaterFormatAreNamed() throws IOException {
    byte[] later = encrypt(new byte[1]);
    later[8] = 2;
    assertInvalid("in format 2", later);
    assertInvalid("not a Sluice backup", new byte[100]);
  }

  /** The input never ends, so it must be refused within one segment. */
  @Property
  void anyBytesGiveANamedErrorAfterBoundedReading(
      @ForAll @IntRange(max = HEADER_BYTES + FRAME_BYTES) int soundBytes, @ForAll byte[] noise)
      throws IOException {
    InputStream endless =
        new InputStream() {
          private int served;

          @Override
          public int read() {
            if (++served > HEADER_BYTES + STORED_SEGMENT_BYTES) {
              throw new AssertionError("It read more than one segment");
            }
            return served <= noise.length ? Byte.toUnsignedInt(noise[served - 1]) : 0;
          }
        };
    assertNamedError(
        new SequenceInputStream(
            new ByteArrayInputStream(encrypt(new byte[50]), 0, soundBytes), endless));
  }

  private static void assertNamedError(InputStream backup) {
    assertThat(refusalOf(() -> BackupFormat.decrypt(backup, KEY).readAllBytes()).reason())
        .isIn(Reason.INVALID_BACKUP, Reason.INVALID_KEY);
  }

  private static void assertInvalid(String words, byte[]... parts) {
    assertRefused(() -> decrypt(parts), Reason.INVALID_BACKUP, words);
  }

  private static byte[] segment(byte[] backup, int number) {
    int start = HEADER_BYTES + number * STORED_SEGMENT_BYTES;
    return Arrays.copyOfRange(backup, start, Math.min(backup.length, start + STORED_SEGMENT_BYTES));
  }

  private static byte[] encrypt(byte[] content) throws IOException {
    ByteArrayOutputStream backup = new ByteArrayOutputStream();
    BackupFormat.encrypt(new ByteArrayInputStream(content), KEY, backup);
    return backup.toByteArray();
  }

  private static byte[] decrypt(byte[]... parts) throws IOException {
    ByteArrayOutputStream backup = new ByteArrayOutputStream();
    Stream.of(parts).forEach(backup::writeBytes);
    return BackupFormat.decrypt(new ByteArrayInputStream(backup.toByteArray()), KEY).readAllBytes();
  }
}
