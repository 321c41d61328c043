package io.sluice.persistence.journal;

import com.google.protobuf.InvalidProtocolBufferException;
import io.sluice.persistence.journal.proto.Stored;
import net.jpountz.lz4.LZ4Factory;

/**
 * Shrinks large entries, whose events repeat the same ids and addresses. PostgreSQL's own
 * compression is many times slower, and H2's would leave them whole in the redo log.
 */
final class Compression {
  private static final int WORTH_IT_FROM_BYTES = 1024;

  /** The most that LZ4 can gain. A damaged length must not exhaust the heap. */
  private static final long BEST_RATIO = 255;

  private static final LZ4Factory LZ4 = LZ4Factory.safeInstance();

  private Compression() {}

  static byte[] pack(Stored.JournalEntry entry) {
    byte[] plain = entry.toByteArray();
    if (plain.length < WORTH_IT_FROM_BYTES) {
      return plain;
    }
    Stored.JournalEntry.Builder packed = Stored.JournalEntry.newBuilder();
    packed
        .getCompressedBuilder()
        .setLength(plain.length)
        .setLz4Block(Fields.wrap(LZ4.fastCompressor().compress(plain)));
    return packed.build().toByteArray();
  }

  static Stored.JournalEntry unpack(byte[] bytes) throws InvalidProtocolBufferException {
    Stored.JournalEntry entry = Stored.JournalEntry.parseFrom(bytes);
    if (!entry.hasCompressed()) {
      return entry;
    }
    int length = entry.getCompressed().getLength();
    byte[] block = entry.getCompressed().getLz4Block().toByteArray();
    if (length < 0 || length > block.length * BEST_RATIO) {
      throw new IllegalArgumentException("its length is impossible");
    }
    byte[] plain = LZ4.safeDecompressor().decompress(block, length);
    if (plain.length != length) {
      throw new IllegalArgumentException("it is cut short");
    }
    return Stored.JournalEntry.parseFrom(plain);
  }
}
