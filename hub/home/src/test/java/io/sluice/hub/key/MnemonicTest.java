package io.sluice.hub.key;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MnemonicTest {
  private static final String ELEVEN_WORDS = "test ".repeat(11);

  @TempDir Path directory;

  @Test
  void derivesTheAccountsThatOtherWalletsDo() throws IOException {
    assertThat(address(ELEVEN_WORDS + "junk", Mnemonic.DEFAULT_PATH))
        .isEqualTo("0xf39Fd6e51aad88F6F4ce6aB8827279cffFb92266");
    assertThat(address(ELEVEN_WORDS + "junk", "m/44h/60h/0h/0/1"))
        .isEqualTo("0x70997970C51812dc3A010C7d01b50e0d17dc79C8");
  }

  @Test
  void spacingAndCaseMakeNoDifference() throws IOException {
    assertThat(address("  " + "Test\u00a0 \t\r\n".repeat(11) + "JUNK\r\n", Mnemonic.DEFAULT_PATH))
        .isEqualTo(address(ELEVEN_WORDS + "junk", Mnemonic.DEFAULT_PATH));
  }

  @Test
  void quotesCommasAndInvisibleMarksMakeNoDifference() throws IOException {
    assertThat(address("\u201c" + "te\u200bst, ".repeat(11) + "junk.\u201d", Mnemonic.DEFAULT_PATH))
        .isEqualTo(address(ELEVEN_WORDS + "junk", Mnemonic.DEFAULT_PATH));
  }

  @ParameterizedTest
  @CsvSource({"'',not 11", "junc,word 12 of", "jump,fail their checksum"})
  void aMistakeIsLocatedWithoutRepeatingAWord(String last, String expected) {
    assertThatThrownBy(() -> address(ELEVEN_WORDS + last, Mnemonic.DEFAULT_PATH))
        .hasMessageContaining(expected)
        .hasMessageNotContainingAny("junc", "jump");
  }

  private String address(String text, String path) throws IOException {
    return Mnemonic.readKey(Files.writeString(directory.resolve("words"), text), path)
        .address()
        .toString();
  }
}
