package io.sluice.persistence.disk;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The commits since the last checkpoint, a checksummed record each. Records are written over those
 * of earlier rounds, because forcing a file that has not grown is cheaper.
 *
 * <p>The first block holds the number of the last confirmed commit. It tells a record that a crash
 * tore, which nobody was promised, from one that was damaged later.
 */
final class RedoLog {
  static final String NAME = "redo.log";

  private static final int CONFIRMED_BYTES = Long.BYTES + Integer.BYTES;
  private static final int RECORD_HEADER_BYTES = 3 * Long.BYTES + 2 * Integer.BYTES;
  private static final int GROWTH_BYTES = 1 << 20;

  private final Disk.OpenFile file;
  private long capacity;
  private long position = Blocks.SIZE;
  private long sequence;
  private long salt;

  RedoLog(Disk.OpenFile file, Seal seal) throws IOException {
    this.file = file;
    this.capacity = file.size();
    this.sequence = seal.sequence();
    this.salt = seal.salt();
  }

  static void create(Disk disk, Path directory) throws IOException {
    try (Disk.OpenFile file = disk.open(directory.resolve(NAME))) {
      file.write(0, Arrays.copyOf(confirmation(0), Blocks.SIZE));
      file.force();
    }
  }

  /** Reads every whole record, and fails if a confirmed one is not among them. */
  List<BlockCommit> recover() throws IOException {
    byte[] confirmed = capacity < Blocks.SIZE ? new byte[0] : file.read(0, CONFIRMED_BYTES);
    if (!Blocks.endsWithChecksum(confirmed)) {
      throw new IOException(NAME + " is damaged");
    }
    List<BlockCommit> commits = new ArrayList<>();
    for (BlockCommit commit = readNext(); commit != null; commit = readNext()) {
      commits.add(commit);
    }
    if (sequence < ByteBuffer.wrap(confirmed).getLong()) {
      throw new IOException(NAME + " has lost confirmed writes");
    }
    // A killed process may have left its last record in the page cache only.
    file.force();
    return commits;
  }

  private @Nullable BlockCommit readNext() throws IOException {
    if (position + RECORD_HEADER_BYTES > capacity) {
      return null;
    }
    ByteBuffer header = ByteBuffer.wrap(file.read(position, RECORD_HEADER_BYTES));
    if (header.getLong() != salt || header.getLong() != sequence + 1) {
      return null;
    }
    long version = header.getLong();
    int blockCount = header.getInt();
    int written = header.getInt();
    long length = recordBytes(written);
    if (written < 0 || length > Math.min(capacity - position, Integer.MAX_VALUE)) {
      return null;
    }
    byte[] record = file.read(position, (int) length);
    if (!Blocks.endsWithChecksum(record)) {
      return null;
    }
    ByteBuffer body = ByteBuffer.wrap(record).position(RECORD_HEADER_BYTES);
    NavigableMap<Integer, byte[]> blocks = new TreeMap<>();
    for (int i = 0; i < written; i++) {
      byte[] block = new byte[Blocks.SIZE];
      blocks.put(body.getInt(), block);
      body.get(block);
    }
    position += length;
    sequence++;
    return new BlockCommit(version, blockCount, blocks);
  }

  /** Returns once the commit is durable. */
  void append(BlockCommit commit) throws IOException {
    ByteBuffer record = ByteBuffer.allocate(Math.toIntExact(recordBytes(commit.blocks().size())));
    record.putLong(salt).putLong(sequence + 1).putLong(commit.version());
    record.putInt(commit.blockCount()).putInt(commit.blocks().size());
    commit.blocks().forEach((index, block) -> record.putInt(index).put(block));
    file.write(position, Blocks.endWithChecksum(record.array()));
    position += record.capacity();
    if (position > capacity) {
      file.write(position, new byte[GROWTH_BYTES]);
      capacity = position + GROWTH_BYTES;
    }
    file.force();
    sequence++;
    // A lower bound is enough, so this can wait for the next force.
    file.write(0, confirmation(sequence));
  }

  /** Starts a new round after a checkpoint, keeping at most so much room for it. */
  void restart(Seal seal, long roomBytes) throws IOException {
    salt = seal.salt();
    position = Blocks.SIZE;
    capacity = Math.min(capacity, position + roomBytes);
    file.truncate(capacity);
  }

  long sequence() {
    return sequence;
  }

  long usedBytes() {
    return position - Blocks.SIZE;
  }

  private static long recordBytes(int blocks) {
    return RECORD_HEADER_BYTES + (long) blocks * (Integer.BYTES + Blocks.SIZE) + Integer.BYTES;
  }

  private static byte[] confirmation(long sequence) {
    return Blocks.endWithChecksum(ByteBuffer.allocate(CONFIRMED_BYTES).putLong(sequence).array());
  }
}
