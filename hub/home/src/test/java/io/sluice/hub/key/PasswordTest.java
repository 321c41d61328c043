package io.sluice.hub.key;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.value.Hashes;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PasswordTest {
  private static final PrivateKey KEY = new PrivateKey(Hashes.keccak("a key"));

  @TempDir Path directory;

  @Test
  void aWrongPasswordFileIsNamedWithItsLikelyCause() throws IOException {
    Keystore keystore = Password.typed("s3cr3t").lock(KEY, Keystore.Strength.LIGHT);
    Map<String, String> causes =
        Map.of(
            "", "is empty",
            " \r\n", "is empty",
            "\"s3cr3t\" \r\n", "starts or ends with a space and is in quotes",
            "s3cr3t\u200b", "has an invisible character",
            "S3cr3t", "is mistyped, or is that of another key");

    for (Map.Entry<String, String> cause : causes.entrySet()) {
      Password password = saved(cause.getKey());
      assertThatThrownBy(() -> password.unlock(keystore))
          .hasMessageContaining(password.file() + " " + cause.getValue())
          .hasMessageNotContaining("3cr3t");
    }
    assertThat(saved("\ufeffs3cr3t\r\n\r\n").unlock(keystore).address()).isEqualTo(KEY.address());
  }

  @Test
  void anEmptyFileOpensAWalletsKeystoreButLocksNone() throws IOException {
    Password empty = saved("\n");

    assertThat(empty.unlock(Keystore.encrypt(KEY, "", Keystore.Strength.LIGHT)).address())
        .isEqualTo(KEY.address());
    assertThatThrownBy(() -> empty.lock(KEY, Keystore.Strength.LIGHT))
        .hasMessageContainingAll("the password is empty", empty.file().toString());
  }

  @Test
  void richTextIsNotTakenForAPassword() {
    assertThatThrownBy(() -> saved("{\\rtf1\\ansi s3cr3t}")).hasMessageContaining("rich text");
  }

  private Password saved(String text) throws IOException {
    return Password.in(Files.writeString(directory.resolve("password"), text));
  }
}
