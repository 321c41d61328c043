package io.sluice.persistence.disk;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.IntBuffer;
import java.nio.file.Path;
import java.security.SecureRandom;

/**
 * What the data file held at the last checkpoint.
 *
 * @param sequence the number of the last commit in it
 * @param salt marks the log records that follow, so that no older or forged one passes for them
 * @param checksums one for each block
 */
record Seal(long sequence, long version, long salt, IntBuffer checksums) {
  static final String NAME = "seal";

  private static final int FORMAT = 1;
  private static final int HEADER_BYTES = Integer.BYTES + 3 * Long.BYTES;
  private static final SecureRandom RANDOM = new SecureRandom();

  static Seal fresh(long sequence, long version, IntBuffer checksums) {
    return new Seal(sequence, version, RANDOM.nextLong(), checksums);
  }

  static Seal read(Disk disk, Path directory) throws IOException {
    byte[] bytes;
    try (Disk.OpenFile file = disk.open(directory.resolve(NAME))) {
      bytes = file.read(0, Math.toIntExact(file.size()));
    }
    if (bytes.length < HEADER_BYTES + Integer.BYTES || !Blocks.endsWithChecksum(bytes)) {
      throw new IOException(NAME + " is damaged");
    }
    ByteBuffer buffer = ByteBuffer.wrap(bytes, 0, bytes.length - Integer.BYTES);
    if (buffer.getInt() != FORMAT) {
      throw new IOException("its files are from a later release");
    }
    return new Seal(buffer.getLong(), buffer.getLong(), buffer.getLong(), buffer.asIntBuffer());
  }

  /** Replaces the directory's seal, atomically and durably. */
  void write(Disk disk, Path directory) throws IOException {
    ByteBuffer buffer =
        ByteBuffer.allocate(HEADER_BYTES + (checksums.remaining() + 1) * Integer.BYTES);
    buffer.putInt(FORMAT).putLong(sequence).putLong(version).putLong(salt);
    buffer.asIntBuffer().put(checksums.duplicate());
    Path draft = directory.resolve(NAME + ".new");
    try (Disk.OpenFile file = disk.open(draft)) {
      file.truncate(0);
      file.write(0, Blocks.endWithChecksum(buffer.array()));
      file.force();
    }
    disk.rename(draft, directory.resolve(NAME));
    disk.forceDirectory(directory);
  }
}
