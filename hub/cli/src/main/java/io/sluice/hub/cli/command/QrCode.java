package io.sluice.hub.cli.command;

import com.google.zxing.WriterException;
import com.google.zxing.qrcode.decoder.ErrorCorrectionLevel;
import com.google.zxing.qrcode.encoder.ByteMatrix;
import com.google.zxing.qrcode.encoder.Encoder;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** An invoice as a QR code in text, two rows of modules to a line. */
public final class QrCode {
  private static final int QUIET_ZONE = 4;

  /**
   * The character for two modules. Its index is 2 for a dark upper one, plus 1 for a dark lower.
   */
  private static final String BLOCKS = " \u2584\u2580\u2588";

  private QrCode() {}

  /**
   * For dark text on a light ground. Upper case makes the code smaller, and an invoice reads the
   * same in it.
   */
  public static List<String> lines(String invoice) {
    return exactLines(invoice.toUpperCase(Locale.ROOT));
  }

  /** The same for a text whose case matters, as an address's does. */
  public static List<String> exactLines(String text) {
    ByteMatrix modules;
    try {
      modules = Encoder.encode(text, ErrorCorrectionLevel.L).getMatrix();
    } catch (WriterException e) {
      throw new CommandFailure("the invoice is too long for a QR code");
    }
    List<String> lines = new ArrayList<>();
    for (int y = -QUIET_ZONE; y < modules.getHeight() + QUIET_ZONE; y += 2) {
      StringBuilder line = new StringBuilder();
      for (int x = -QUIET_ZONE; x < modules.getWidth() + QUIET_ZONE; x++) {
        line.append(BLOCKS.charAt(2 * at(modules, x, y) + at(modules, x, y + 1)));
      }
      lines.add(line.toString());
    }
    return lines;
  }

  private static int at(ByteMatrix modules, int x, int y) {
    return Math.min(x, y) < 0 || x >= modules.getWidth() || y >= modules.getHeight()
        ? 0
        : modules.get(x, y);
  }
}
