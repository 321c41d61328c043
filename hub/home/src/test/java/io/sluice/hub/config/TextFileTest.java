package io.sluice.hub.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sluice.protocol.failure.Reason;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TextFileTest {
  @TempDir Path directory;

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
  void marksAndLineEndingsMakeNoDifference(String charset) throws IOException {
    for (String mark : List.of("", "\uFEFF")) {
      for (String end : List.of("\n", "\r\n", "\r")) {
        assertThat(read((mark + "größe" + end + "b" + end).getBytes(charset)))
            .isEqualTo("größe\nb\n");
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
  void aMarkAloneIsAnEmptyText(String charset) throws IOException {
    assertThat(read("\uFEFF".getBytes(charset))).isEmpty();
  }

  @Test
  void aLegacyCodePageIsRefusedRatherThanGuessed() {
    assertThatThrownBy(() -> read("größe".getBytes(StandardCharsets.ISO_8859_1)))
        .hasMessageContaining("save it as UTF-8");
  }

  @Test
  void aHugeOrMissingFileIsNamed() {
    assertThatThrownBy(() -> TextFile.read(directory.resolve("absent"), Reason.INVALID_KEY))
        .hasMessageEndingWith("absent: no such file");
    assertThatThrownBy(() -> read(new byte[2 << 20])).hasMessageContaining("larger than 1 MiB");
  }

  private String read(byte[] bytes) throws IOException {
    return TextFile.read(Files.write(directory.resolve("file"), bytes), Reason.INVALID_KEY);
  }
}
