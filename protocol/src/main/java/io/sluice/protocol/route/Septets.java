package io.sluice.protocol.route;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Optional;

/**
 * Numbers of seven bits, each in a byte. Any run of them is valid UTF-8, so sealed bytes can travel
 * as text at 8 for 7. JSON shrinks by as much, since it needs only seven bits of each byte.
 */
final class Septets {
  private static final int BITS = 7;
  private static final int MASK = 0x7f;

  // JSON has no control characters, so their numbers are free to begin the longer forms.
  private static final int FIRST_OF_THREE = 16;
  private static final int FIRST_OF_FOUR = 20;

  private Septets() {}

  /** One septet for each byte of the text's UTF-8, packed eight to seven bytes. */
  static byte[] packJson(String json) {
    ByteBuffer out = ByteBuffer.allocate(3 * json.length());
    for (int code : json.codePoints().toArray()) {
      if (code < ' ' || Character.getType(code) == Character.SURROGATE) {
        throw new IllegalArgumentException("metadata must be valid Unicode, and JSON on one line");
      }
      int following = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
      int base = following < 2 ? 0 : following == 2 ? FIRST_OF_THREE : FIRST_OF_FOUR;
      out.put((byte) (base + (code >> (BITS * following))));
      for (int left = following - 1; left >= 0; left--) {
        out.put((byte) ((code >> (BITS * left)) & MASK));
      }
    }
    return regroup(Arrays.copyOf(out.array(), out.position()), BITS, Byte.SIZE, true);
  }

  /** Empty unless {@link #packJson} gives these bytes. */
  static Optional<String> unpackJson(byte[] packed) {
    byte[] septets = regroup(packed, Byte.SIZE, BITS, false);
    StringBuilder json = new StringBuilder();
    int at = 0;
    try {
      while (at < septets.length && septets[at] != 0) {
        int first = septets[at++];
        int following =
            first >= ' ' ? 0 : first < FIRST_OF_THREE ? 1 : first < FIRST_OF_FOUR ? 2 : 3;
        int code = first - (following < 2 ? 0 : following == 2 ? FIRST_OF_THREE : FIRST_OF_FOUR);
        for (; following > 0 && at < septets.length; following--) {
          code = (code << BITS) | septets[at++];
        }
        json.appendCodePoint(code);
      }
      return Optional.of(json.toString()).filter(text -> Arrays.equals(packJson(text), packed));
    } catch (IllegalArgumentException noSuchCharacter) {
      return Optional.empty();
    }
  }

  /** One ASCII character for each seven bits. */
  static String toText(byte[] bytes) {
    return new String(regroup(bytes, Byte.SIZE, BITS, true), StandardCharsets.US_ASCII);
  }

  static byte[] fromText(String text) {
    return regroup(text.getBytes(StandardCharsets.US_ASCII), BITS, Byte.SIZE, false);
  }

  /** The highest bit first. Bits that are left over are padded with zeros, or else dropped. */
  private static byte[] regroup(byte[] in, int from, int to, boolean pad) {
    byte[] out = new byte[(in.length * from + (pad ? to - 1 : 0)) / to];
    for (int bit = 0; bit < Math.min(in.length * from, out.length * to); bit++) {
      int value = (in[bit / from] >> (from - 1 - bit % from)) & 1;
      out[bit / to] |= (byte) (value << (to - 1 - bit % to));
    }
    return out;
  }
}
