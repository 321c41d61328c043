package io.sluice.hub.http;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.SocketChannel;
import java.util.concurrent.Executor;
import org.eclipse.jetty.io.ManagedSelector;
import org.eclipse.jetty.io.SocketChannelEndPoint;
import org.eclipse.jetty.server.Connector;
import org.eclipse.jetty.util.BufferUtil;
import org.jspecify.annotations.Nullable;

/**
 * A socket that can tell whether its client has hung up. Jetty reads nothing while a request waits,
 * so this reads ahead through what the client has sent, to look for the end of the stream.
 */
abstract class ReadAheadEndPoint extends SocketChannelEndPoint {
  private static final int FIRST_BYTES = 256;
  private static final int MOST_BYTES = 64 << 10;

  private final Executor threads;
  private volatile @Nullable ByteBuffer ahead;

  ReadAheadEndPoint(
      SocketChannel channel, ManagedSelector selector, SelectionKey key, Connector connector) {
    super(channel, selector, key, connector.getScheduler());
    threads = connector.getExecutor();
  }

  @Override
  public int fill(ByteBuffer buffer) throws IOException {
    ByteBuffer early = ahead;
    if (early == null) {
      return read(buffer);
    }
    int filled = BufferUtil.append(buffer, early);
    ahead = early.hasRemaining() ? early : null;
    return filled;
  }

  @Override
  protected void needsFillInterest() {
    if (ahead == null) {
      super.needsFillInterest();
    } else {
      threads.execute(getFillInterest()::fillable);
    }
  }

  /**
   * Ask only while nothing reads the request's body. The bytes that it reads are kept for Jetty.
   */
  final boolean reachesEndOfStream() {
    ByteBuffer early = ahead;
    ByteBuffer read = early == null ? BufferUtil.allocate(FIRST_BYTES) : early;
    try {
      int filled;
      do {
        if (BufferUtil.space(read) == 0 && read.capacity() < MOST_BYTES) {
          read = ByteBuffer.allocate(4 * read.capacity()).put(read).flip();
        }
        filled = read(read);
      } while (filled > 0);
      return filled < 0;
    } finally {
      ahead = read.hasRemaining() ? read : null;
    }
  }

  final int bytesReadAhead() {
    ByteBuffer early = ahead;
    return early == null ? 0 : early.capacity();
  }

  final void later(Runnable task) {
    threads.execute(task);
  }

  /** Replaces Jetty's own fill, which logs the bytes at debug level, tokens included. */
  private int read(ByteBuffer buffer) {
    if (isInputShutdown()) {
      return -1;
    }
    int position = BufferUtil.flipToFill(buffer);
    int filled;
    try {
      filled = getChannel().read(buffer);
    } catch (IOException reset) {
      filled = -1;
    } finally {
      BufferUtil.flipToFlush(buffer, position);
    }
    if (filled > 0) {
      notIdle();
    } else if (filled < 0) {
      shutdownInput();
    }
    return filled;
  }
}
