package io.sluice.persistence.disk;

import java.nio.ByteBuffer;
import java.util.zip.CRC32C;

/** The unit in which the file is written and checked. It is also H2's. */
final class Blocks {
  static final int SIZE = 4096;

  private Blocks() {}

  static long offset(int index) {
    return (long) index * SIZE;
  }

  static int checksum(byte[] bytes) {
    return checksum(bytes, bytes.length);
  }

  /** Fills the last four bytes with the checksum of the rest. */
  static byte[] endWithChecksum(byte[] bytes) {
    int end = bytes.length - Integer.BYTES;
    ByteBuffer.wrap(bytes).putInt(end, checksum(bytes, end));
    return bytes;
  }

  static boolean endsWithChecksum(byte[] bytes) {
    int end = bytes.length - Integer.BYTES;
    return end >= 0 && ByteBuffer.wrap(bytes).getInt(end) == checksum(bytes, end);
  }

  private static int checksum(byte[] bytes, int length) {
    CRC32C crc = new CRC32C();
    crc.update(bytes, 0, length);
    return (int) crc.getValue();
  }
}
