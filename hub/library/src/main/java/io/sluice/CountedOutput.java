package io.sluice;

import java.io.IOException;
import java.io.OutputStream;

/** Reports what is written to a metered stream. */
final class CountedOutput extends OutputStream {
  private final OutputStream out;
  private final ByteCounts.Share share;
  private final ByteCount count;

  CountedOutput(OutputStream out, ByteCounts.Share share) {
    this.out = out;
    this.share = share;
    this.count = share.count;
  }

  @Override
  public void write(int one) throws IOException {
    write(new byte[] {(byte) one}, 0, 1);
  }

  @Override
  public void write(byte[] bytes, int offset, int length) throws IOException {
    for (int done = 0; done < length; ) {
      // Bytes that wait in a buffer would be billed, and never arrive while we wait for the
      // payment.
      if (count.isAtLimit()) {
        out.flush();
      }
      int part = count.room(length - done);
      out.write(bytes, offset + done, part);
      count.add(part);
      done += part;
    }
  }

  @Override
  public void flush() throws IOException {
    out.flush();
  }

  @Override
  public void close() throws IOException {
    try (out) {
      share.close();
    }
  }
}
