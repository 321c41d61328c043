package io.sluice.persistence.disk;

import io.sluice.protocol.failure.Reason;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.IntBuffer;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * The file as of one commit, as a stream: its version, its length in blocks, and the blocks. Later
 * commits do not wait for the reader. They set aside the blocks that it has yet to reach.
 */
final class FileCopy extends BlockInput {
  static final int MAX_PRESERVED_BYTES = 64 << 20;

  /** Also the lock for what commits touch here. */
  private final CommittedFile file;

  private final int blockCount;
  private final Map<Integer, byte[]> preserved = new HashMap<>();
  private int nextBlock;
  private boolean overtaken;
  private ByteBuffer unread;

  FileCopy(CommittedFile file) {
    this.file = file;
    blockCount = file.blockCount();
    unread = ByteBuffer.allocate(Long.BYTES + Integer.BYTES);
    unread.putLong(file.version()).putInt(blockCount).flip();
  }

  /** Writes a copy out as a data file, and returns the seal for it. */
  static Seal unpack(InputStream copy, Disk.OpenFile data) throws IOException {
    DataInputStream input = new DataInputStream(copy);
    long version = input.readLong();
    int blockCount = input.readInt();
    IntStream.Builder checksums = IntStream.builder();
    byte[] block = new byte[Blocks.SIZE];
    for (int index = 0; index < blockCount; index++) {
      input.readFully(block);
      data.write(Blocks.offset(index), block);
      checksums.add(Blocks.checksum(block));
    }
    if (input.read() >= 0) {
      throw new IOException("the copy is longer than it says");
    }
    data.force();
    return Seal.fresh(0, version, IntBuffer.wrap(checksums.build().toArray()));
  }

  /** Called before a commit replaces or drops a block. */
  void preserve(int index) throws IOException {
    if (overtaken || index < nextBlock || index >= blockCount || preserved.containsKey(index)) {
      return;
    }
    preserved.put(index, file.block(index));
    if (Blocks.offset(preserved.size()) > MAX_PRESERVED_BYTES) {
      overtaken = true;
      preserved.clear();
    }
  }

  @Override
  protected ByteBuffer block() throws IOException {
    synchronized (file) {
      if (overtaken) {
        throw Reason.BUSY.exception("The database changed faster than its copy was stored");
      }
      if (!unread.hasRemaining() && nextBlock < blockCount) {
        byte[] block = preserved.remove(nextBlock);
        unread = ByteBuffer.wrap(block == null ? file.block(nextBlock) : block);
        nextBlock++;
      }
      return unread;
    }
  }

  @Override
  public void close() {
    file.endCopy(this);
  }
}
