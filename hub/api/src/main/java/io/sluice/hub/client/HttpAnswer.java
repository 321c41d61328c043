package io.sluice.hub.client;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Locale;

/** One HTTP response, gathered as it arrives. It must state its length, as a node's always does. */
final class HttpAnswer {
  private static final int MAX_HEAD_BYTES = 16 << 10;
  private static final String LENGTH = "\r\ncontent-length:";
  private static final String STATUS_LINE = "http/1.1 ";
  private static final int STATUS_DIGITS = 3;

  private byte[] bytes = {};
  private int received;

  /** Zero until the head is whole. */
  private int headBytes;

  private int bodyBytes;
  private int status;
  private boolean closes;

  /** Takes all of the input, and says whether the response is now whole. */
  boolean append(ByteBuffer input) throws IOException {
    int needed = received + input.remaining();
    if (needed > bytes.length) {
      bytes = Arrays.copyOf(bytes, Math.max(needed, 2 * bytes.length));
    }
    input.get(bytes, received, input.remaining());
    received = needed;
    if (headBytes == 0) {
      findHead();
    }
    return headBytes > 0 && received - headBytes >= bodyBytes;
  }

  int status() {
    return status;
  }

  byte[] body() {
    return Arrays.copyOfRange(bytes, headBytes, headBytes + bodyBytes);
  }

  /** Whether the connection can carry another request. Surplus bytes would pass for its answer. */
  boolean keepsConnection() {
    return !closes && received - headBytes == bodyBytes;
  }

  private void findHead() throws IOException {
    for (int at = 2; at < Math.min(received, MAX_HEAD_BYTES); at++) {
      if (bytes[at] == '\n' && bytes[at - 1] == '\r' && bytes[at - 2] == '\n') {
        headBytes = at + 1;
        readHead(
            new String(bytes, 0, headBytes, StandardCharsets.ISO_8859_1).toLowerCase(Locale.ROOT));
        return;
      }
    }
    if (received >= MAX_HEAD_BYTES) {
      throw new IOException("the answer's headers are too long");
    }
  }

  private void readHead(String head) throws IOException {
    int length = head.indexOf(LENGTH);
    if (!head.startsWith(STATUS_LINE) || length < 0) {
      throw new IOException("the answer is not HTTP/1.1 with a Content-Length");
    }
    status = number(head.substring(STATUS_LINE.length(), STATUS_LINE.length() + STATUS_DIGITS));
    bodyBytes = number(head.substring(length + LENGTH.length(), head.indexOf('\r', length + 1)));
    closes = head.contains("\r\nconnection: close");
  }

  private static int number(String digits) throws IOException {
    try {
      int number = Integer.parseInt(digits.strip());
      if (number >= 0) {
        return number;
      }
    } catch (NumberFormatException e) {
      // Reported below.
    }
    throw new IOException("the answer's status or length is malformed");
  }
}
