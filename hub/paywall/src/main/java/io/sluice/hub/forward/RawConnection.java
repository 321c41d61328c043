package io.sluice.hub.forward;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.concurrent.Executor;
import org.eclipse.jetty.io.AbstractConnection;
import org.eclipse.jetty.io.Connection;
import org.eclipse.jetty.io.Content;
import org.eclipse.jetty.io.EndPoint;
import org.eclipse.jetty.util.BufferUtil;
import org.eclipse.jetty.util.Callback;
import org.jspecify.annotations.Nullable;

/** The bytes of a socket that has left HTTP. A part that it gives is good until the next read. */
final class RawConnection extends AbstractConnection
    implements Connection.UpgradeTo, Content.Source, Content.Sink {
  static final int BUFFER_BYTES = 8 << 10;

  private final ByteBuffer buffer = BufferUtil.allocate(BUFFER_BYTES);
  private final Runnable onOpen;
  private volatile @Nullable ByteBuffer cameWithHead;
  private volatile @Nullable Throwable failure;

  RawConnection(EndPoint socket, Executor threads, Runnable onOpen) {
    super(socket, threads);
    this.onOpen = onOpen;
  }

  @Override
  public void onUpgradeTo(ByteBuffer unread) {
    cameWithHead = unread;
  }

  @Override
  public void onOpen() {
    super.onOpen();
    onOpen.run();
  }

  /** Unused, since {@link #demand} has a callback of its own. */
  @Override
  public void onFillable() {}

  @Override
  public Content.@Nullable Chunk read() {
    ByteBuffer early = cameWithHead;
    if (early != null) {
      cameWithHead = null;
      return Content.Chunk.from(early, false);
    }
    Throwable failed = failure;
    if (failed != null) {
      return Content.Chunk.from(failed, true);
    }
    try {
      BufferUtil.clear(buffer);
      int filled = getEndPoint().fill(buffer);
      return filled == 0
          ? null
          : filled < 0 ? Content.Chunk.EOF : Content.Chunk.from(buffer, false);
    } catch (IOException e) {
      return Content.Chunk.from(e, true);
    }
  }

  @Override
  public void demand(Runnable onAvailable) {
    getEndPoint()
        .fillInterested(
            Callback.from(
                onAvailable,
                error -> {
                  failure = error;
                  onAvailable.run();
                }));
  }

  @Override
  public void fail(Throwable why) {
    getEndPoint().close(why);
  }

  @Override
  public void write(boolean last, ByteBuffer bytes, Callback done) {
    Callback written = last ? Callback.from(getEndPoint()::shutdownOutput, done) : done;
    if (bytes.hasRemaining()) {
      getEndPoint().write(written, bytes);
    } else {
      written.succeeded();
    }
  }
}
