package io.sluice.hub.http;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.PushbackInputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A socket on loopback that sends exactly what a test tells it to. */
final class RawClient implements AutoCloseable {
  private static final Pattern LENGTH = Pattern.compile("(?i)content-length: ([0-9]+)");

  private final Socket socket = new Socket();
  private final PushbackInputStream in;

  RawClient(int port) throws IOException {
    socket.setReceiveBufferSize(4 << 10);
    socket.connect(new InetSocketAddress(InetAddress.getLoopbackAddress(), port), patience());
    socket.setSoTimeout(patience());
    socket.setTcpNoDelay(true);
    in = new PushbackInputStream(socket.getInputStream());
  }

  /** The start of a request, up to its blank line. */
  static String head(String methodAndPath, String... headers) {
    StringBuilder head = new StringBuilder(methodAndPath + " HTTP/1.1\r\nHost: here\r\n");
    for (String header : headers) {
      head.append(header).append("\r\n");
    }
    return head + "\r\n";
  }

  RawClient send(String text) {
    return send(text.getBytes(ISO_8859_1));
  }

  RawClient send(byte[] bytes) {
    try {
      socket.getOutputStream().write(bytes);
    } catch (IOException refused) {
      // What the server said before it hung up is for the test to read.
    }
    return this;
  }

  /** A part of a WebSocket's text message, under a mask of zeros. */
  RawClient sendPart(boolean first, boolean last, String text) {
    ByteBuffer frame = ByteBuffer.allocate(14 + text.length());
    frame.put((byte) ((last ? 0x80 : 0) | (first ? 1 : 0)));
    if (text.length() < 126) {
      frame.put((byte) (0x80 | text.length()));
    } else {
      frame.put((byte) 0xff).putLong(text.length());
    }
    frame.putInt(0).put(text.getBytes(ISO_8859_1));
    return send(Arrays.copyOf(frame.array(), frame.position()));
  }

  /** The payload of the next short frame. That of a close begins with its status. */
  String frame() throws IOException {
    boolean isClose = (in.read() & 0x0f) == 8;
    ByteBuffer payload = ByteBuffer.wrap(in.readNBytes(in.read()));
    return (isClose ? payload.getShort() + " " : "") + ISO_8859_1.decode(payload);
  }

  void stopSending() throws IOException {
    socket.shutdownOutput();
  }

  String answerHead() throws IOException {
    StringBuilder head = new StringBuilder();
    while (head.indexOf("\r\n\r\n") < 0) {
      int next = in.read();
      if (next < 0) {
        throw new IOException("the connection ended after: " + head);
      }
      head.append((char) next);
    }
    return head.substring("HTTP/1.1 ".length());
  }

  /** It begins with the status. */
  String answer() throws IOException {
    String head = answerHead();
    Matcher length = LENGTH.matcher(head);
    byte[] body =
        length.find() ? in.readNBytes(Integer.parseInt(length.group(1))) : in.readNBytes(rest());
    return head + new String(body, ISO_8859_1);
  }

  /** Whether the server has said something, or has hung up. */
  boolean hasHeard() {
    try {
      socket.setSoTimeout(1);
      try {
        int next = in.read();
        if (next >= 0) {
          in.unread(next);
        }
      } finally {
        socket.setSoTimeout(patience());
      }
      return true;
    } catch (IOException e) {
      return !(e instanceof SocketTimeoutException);
    }
  }

  /** Whether a write finds that the server has closed its socket. */
  boolean isReset() {
    try {
      socket.getOutputStream().write('\n');
      return false;
    } catch (IOException e) {
      return true;
    }
  }

  @Override
  public void close() {
    try {
      socket.close();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** An answer with no length comes in one piece, and a reset may follow it. */
  private int rest() throws IOException {
    return in.available();
  }

  private static int patience() {
    return (int) ApiAndPaywall.PATIENCE.toMillis();
  }
}
