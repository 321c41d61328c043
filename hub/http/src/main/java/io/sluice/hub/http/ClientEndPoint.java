package io.sluice.hub.http;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.SocketChannel;
import org.eclipse.jetty.io.ManagedSelector;
import org.eclipse.jetty.server.Connector;
import org.eclipse.jetty.server.internal.HttpConnection;
import org.jspecify.annotations.Nullable;

/**
 * The socket of a {@link Client}, which tells it of each read and wait. The limits have to act
 * here, since no handler sees a request before all its headers have come.
 */
final class ClientEndPoint extends ReadAheadEndPoint {
  private final Client client;
  private final @Nullable TokenMask mask;

  ClientEndPoint(
      SocketChannel channel,
      ManagedSelector selector,
      SelectionKey key,
      Connector connector,
      ListenerContext listener,
      @Nullable TokenMask mask) {
    super(channel, selector, key, connector);
    this.mask = mask;
    client = new Client(this, channel.socket().getInetAddress(), listener);
  }

  Client client() {
    return client;
  }

  /** False once it has become a WebSocket. */
  boolean isHttp() {
    return getConnection() instanceof HttpConnection;
  }

  /** How many bytes of headers and trailers Jetty has parsed for the current request. */
  int headerBytes() {
    return getConnection() instanceof HttpConnection http ? http.getParser().getHeaderLength() : 0;
  }

  /** An Authorization header as the client sent it. */
  String unmask(String header) {
    return mask == null ? header : mask.reveal(header);
  }

  @Override
  public int fill(ByteBuffer buffer) throws IOException {
    // Jetty frees an evicted connection only after the reads that are queued by then, so those
    // reads take nothing in. Jetty will offer this one again.
    if (client.isMemoryBacklogged() && isOpen()) {
      return 0;
    }
    if (headerBytes() > 0) {
      client.requireRoomForHeaders();
    }
    int filled = super.fill(buffer);
    if (filled > 0) {
      maskTokens(buffer, filled);
      client.onInput();
    }
    return filled;
  }

  @Override
  public boolean flush(ByteBuffer... buffers) throws IOException {
    client.onOutput();
    return super.flush(buffers);
  }

  @Override
  public void onClose(@Nullable Throwable cause) {
    // Read first, since the close may end the request.
    OpenRequest request = client.request();
    super.onClose(cause);
    if (request != null) {
      request.onConnectionClosed();
    }
  }

  /** Jetty has read all that there is, and now waits. */
  @Override
  protected void needsFillInterest() {
    boolean hasRoom = client.onWaitForInput();
    super.needsFillInterest();
    if (!hasRoom) {
      client.evict();
    }
  }

  private void maskTokens(ByteBuffer buffer, int filled) {
    if (mask != null && getConnection() instanceof HttpConnection http) {
      if (http.getParser().isStart() && buffer.remaining() == filled) {
        mask.onNewRequest();
      }
      mask.hide(buffer, filled);
    }
  }
}
