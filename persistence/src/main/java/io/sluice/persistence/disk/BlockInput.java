package io.sluice.persistence.disk;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;

/** A stream whose bytes come a block at a time. */
public abstract class BlockInput extends InputStream {
  /** The block that is being read, or the next if that is used up. It is empty at the end. */
  protected abstract ByteBuffer block() throws IOException;

  @Override
  public final int read() throws IOException {
    ByteBuffer unread = block();
    return unread.hasRemaining() ? Byte.toUnsignedInt(unread.get()) : -1;
  }

  @Override
  public final int read(byte[] target, int offset, int length) throws IOException {
    if (length == 0) {
      return 0;
    }
    ByteBuffer unread = block();
    if (!unread.hasRemaining()) {
      return -1;
    }
    int count = Math.min(length, unread.remaining());
    unread.get(target, offset, count);
    return count;
  }
}
