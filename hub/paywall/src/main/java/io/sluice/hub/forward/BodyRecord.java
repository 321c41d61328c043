package io.sluice.hub.forward;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * What has been read of a body that may have to be sent again. Its start is in memory, and the rest
 * in a temporary file that only this user can read. Not thread-safe.
 */
final class BodyRecord {
  private static final int MEMORY_BYTES = 64 << 10;

  private byte[] start = new byte[0];
  private @Nullable FileChannel rest;
  private long size;

  long size() {
    return size;
  }

  void append(ByteBuffer part) throws IOException {
    ByteBuffer bytes = part.slice();
    int fits = Math.min(bytes.remaining(), MEMORY_BYTES - start.length);
    if (fits > 0) {
      start = Arrays.copyOf(start, start.length + fits);
      bytes.get(start, start.length - fits, fits);
    }
    while (bytes.hasRemaining()) {
      file().write(bytes);
    }
    size += part.remaining();
  }

  /** Some bytes from a position below the size. */
  ByteBuffer readAt(long position) throws IOException {
    if (position < start.length) {
      return ByteBuffer.wrap(start, (int) position, start.length - (int) position);
    }
    ByteBuffer bytes = ByteBuffer.allocate(MEMORY_BYTES);
    file().read(bytes, position - start.length);
    return bytes.flip();
  }

  void delete() {
    try {
      if (rest != null) {
        rest.close();
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private FileChannel file() throws IOException {
    if (rest == null) {
      rest =
          FileChannel.open(
              Files.createTempFile("sluice-", ".body"),
              StandardOpenOption.READ,
              StandardOpenOption.WRITE,
              StandardOpenOption.DELETE_ON_CLOSE);
    }
    return rest;
  }
}
