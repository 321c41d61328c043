package io.sluice.hub.http;

import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.Hashes;
import java.nio.ByteBuffer;
import java.security.SecureRandom;

/**
 * Enciphers a connection's Authorization headers before Jetty sees them. Jetty logs every header at
 * debug level, through whatever logger an embedding application has set up.
 *
 * <p>Each visible character becomes another, so lengths stay. The word Bearer is replaced by the
 * header's serial number. That number and the connection's key give the key stream.
 */
final class TokenMask {
  private static final String NAME = "\nauthorization:";
  private static final String SCHEME = "bearer";
  private static final char FIRST_VISIBLE = '!';
  private static final int VISIBLE = '~' - FIRST_VISIBLE + 1;
  private static final SecureRandom RANDOM = new SecureRandom();

  private final Bytes32 key = Bytes32.random(RANDOM);
  private int matched;
  private int headers;
  private KeyStream keyStream = new KeyStream(0);
  private boolean otherScheme;

  /** The key stream of one header. */
  private final class KeyStream {
    final int header;
    int used;
    private ByteBuffer block = ByteBuffer.allocate(0);

    KeyStream(int header) {
      this.header = header;
    }

    int next() {
      if (!block.hasRemaining()) {
        ByteBuffer seed = ByteBuffer.allocate(Bytes32.LENGTH + 2 * Integer.BYTES);
        key.writeTo(seed.putInt(header).putInt(used));
        block = ByteBuffer.wrap(Hashes.sha256(seed.array()).toBytes());
      }
      used++;
      return Short.toUnsignedInt(block.getShort()) % VISIBLE;
    }
  }

  /**
   * Resets the match, or a body that ends like an Authorization header would garble the next
   * request.
   */
  void onNewRequest() {
    matched = 0;
  }

  /** Changes the last bytes of the buffer, which have just been read. */
  void hide(ByteBuffer input, int count) {
    for (int at = input.limit() - count; at < input.limit(); at++) {
      char next = (char) Byte.toUnsignedInt(input.get(at));
      if (next == '\n') {
        matched = 1;
      } else if (matched == NAME.length()) {
        input.put(at, (byte) (isVisible(next) ? encipher(next) : next));
      } else if (Character.toLowerCase(next) != NAME.charAt(matched)) {
        matched = 0;
      } else if (++matched == NAME.length()) {
        keyStream = new KeyStream(++headers);
        otherScheme = false;
      }
    }
  }

  /** Gives a header's value as it was sent, if that began with Bearer. */
  String reveal(String hidden) {
    if (hidden.length() < SCHEME.length()) {
      return "";
    }
    int header = 0;
    for (int place = 0; place < SCHEME.length(); place++) {
      header |= (hidden.charAt(place) - FIRST_VISIBLE) << bitOf(place);
    }
    KeyStream again = new KeyStream(header);
    StringBuilder value = new StringBuilder(SCHEME);
    for (int place = 0; place < hidden.length(); place++) {
      char next = hidden.charAt(place);
      char shown = isVisible(next) ? shifted(next, -again.next()) : next;
      if (place >= SCHEME.length()) {
        value.append(shown);
      }
    }
    return value.toString();
  }

  private char encipher(char plain) {
    int place = keyStream.used;
    int shift = keyStream.next();
    if (place < SCHEME.length()) {
      otherScheme |= Character.toLowerCase(plain) != SCHEME.charAt(place);
      return (char) (FIRST_VISIBLE + ((keyStream.header >>> bitOf(place)) & 0x3f));
    }
    return otherScheme ? '*' : shifted(plain, shift);
  }

  /** Each character of the number holds six of its bits. */
  private static int bitOf(int place) {
    return 6 * place;
  }

  private static char shifted(char visible, int shift) {
    return (char) (FIRST_VISIBLE + Math.floorMod(visible - FIRST_VISIBLE + shift, VISIBLE));
  }

  private static boolean isVisible(char next) {
    return next >= FIRST_VISIBLE && next < FIRST_VISIBLE + VISIBLE;
  }
}
