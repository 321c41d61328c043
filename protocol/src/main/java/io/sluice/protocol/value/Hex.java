package io.sluice.protocol.value;

import java.util.HexFormat;

/** Hexadecimal as Ethereum writes it, with a leading 0x. */
public final class Hex {
  private Hex() {}

  public static String format(byte[] bytes) {
    return "0x" + HexFormat.of().formatHex(bytes);
  }

  /** The error never repeats the text, which may be a secret. */
  public static byte[] parse(String text, int lengthBytes) {
    if (text.length() != 2 + 2 * lengthBytes
        || !text.startsWith("0x")
        || !hasOnlyDigitsAfterPrefix(text)) {
      throw new IllegalArgumentException("expected 0x and " + 2 * lengthBytes + " hex digits");
    }
    return HexFormat.of().parseHex(text, 2, text.length());
  }

  private static boolean hasOnlyDigitsAfterPrefix(String text) {
    for (int i = 2; i < text.length(); i++) {
      if (!HexFormat.isHexDigit(text.charAt(i))) {
        return false;
      }
    }
    return true;
  }
}
