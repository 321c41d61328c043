package io.sluice.hub.cli.command;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.zxing.BinaryBitmap;
import com.google.zxing.RGBLuminanceSource;
import com.google.zxing.common.HybridBinarizer;
import com.google.zxing.qrcode.QRCodeReader;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class QrCodeTest {
  private static final int SCALE = 4;

  @Test
  void aScannerReadsWhatATerminalDraws() throws Exception {
    String invoice = "sluice1" + "abcdefghijklmnopqrstuvwxyz234567".repeat(11);
    List<String> lines = QrCode.lines(invoice);
    int width = lines.get(0).length() * SCALE;
    int height = lines.size() * 2 * SCALE;
    int[] pixels =
        IntStream.range(0, width * height)
            .map(
                i -> {
                  int row = i / width / SCALE;
                  String inked = row % 2 == 0 ? "▀█" : "▄█";
                  return inked.indexOf(lines.get(row / 2).charAt(i % width / SCALE)) >= 0
                      ? 0
                      : 0xffffff;
                })
            .toArray();

    assertThat(
            new QRCodeReader()
                .decode(
                    new BinaryBitmap(
                        new HybridBinarizer(new RGBLuminanceSource(width, height, pixels))))
                .getText())
        .isEqualToIgnoringCase(invoice);
    assertThat(lines.get(0).length()).isLessThan(80);
  }
}
