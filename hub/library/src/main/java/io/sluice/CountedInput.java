package io.sluice;

import java.io.IOException;
import java.io.InputStream;

/** Reports what is read to a metered stream. */
final class CountedInput extends InputStream {
  private final InputStream in;
  private final ByteCounts.Share share;
  private final ByteCount count;

  CountedInput(InputStream in, ByteCounts.Share share) {
    this.in = in;
    this.share = share;
    this.count = share.count;
  }

  @Override
  public int read() throws IOException {
    byte[] one = new byte[1];
    return read(one, 0, 1) < 0 ? -1 : Byte.toUnsignedInt(one[0]);
  }

  @Override
  public int read(byte[] bytes, int offset, int length) throws IOException {
    int read = in.read(bytes, offset, count.room(length));
    if (read < 0) {
      count.flush();
    } else {
      count.add(read);
    }
    return read;
  }

  @Override
  public void close() throws IOException {
    try (in) {
      share.close();
    }
  }
}
