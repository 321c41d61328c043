package io.sluice.hub.key;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes32;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.web3j.crypto.WalletUtils;

/**
 * The first four samples were written by the tools that they are named for. The others, of which
 * narrow-scrypt has Nethereum's form, were written with scrypt-js and Node's crypto module.
 */
class KeystoreTest {
  private static final String PASSWORD = "pässword ﬁve";
  private static final PrivateKey KEY = new PrivateKey(Bytes32.parse("0x00" + "5a".repeat(31)));

  @TempDir Path directory;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "geth",
        "foundry",
        "eth-account",
        "ethers",
        "pbkdf2",
        "short-key",
        "narrow-scrypt"
      })
  void opensWhatOtherWalletsWrite(String name) throws IOException {
    assertThat(keystore(sample(name)).decrypt(PASSWORD).address()).isEqualTo(KEY.address());
  }

  @Test
  void anotherLibraryOpensOurs() throws Exception {
    String json = Keystore.encrypt(KEY, PASSWORD, Keystore.Strength.LIGHT).toJson();

    assertThat(Address.parse(WalletUtils.loadJsonCredentials(PASSWORD, json).getAddress()))
        .isEqualTo(KEY.address());
    assertThat(json).doesNotContain("5a5a5a5a5a5a");
  }

  @Test
  void aWrongPasswordIsNamedAsSuch() {
    assertThatThrownBy(() -> keystore(sample("pbkdf2")).decrypt("other"))
        .isInstanceOfSatisfying(
            RefusedException.class, e -> assertThat(e.reason()).isEqualTo(Reason.WRONG_PASSWORD));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "\"version\": 3 | \"version\": 1 | not a keystore of version 3",
        "aes-128-ctr | aes-128-cbc | its cipher",
        "\"mac\": \"\\w | \"mac\": \" | its mac is missing or damaged",
        "\"iv\": \"\\w+ | \"iv\": \"00000000000000000000000000000000 | does not match its address",
        "\"n\": 1024 | \"n\": 1000 | not a power of two",
        "\"n\": 1024 | \"n\": 8388608 | too much time or memory",
        "(?s).+ | 5a5a5a5a5a5a | not valid JSON"
      })
  void damageIsNotMistakenForAWrongPassword(String part, String damage, String expected) {
    assertThatThrownBy(
            () -> keystore(sample("ethers").replaceFirst(part, damage)).decrypt(PASSWORD))
        .hasMessageContaining(expected)
        .hasMessageNotContaining("5a5a5a")
        .isInstanceOfSatisfying(
            RefusedException.class, e -> assertThat(e.reason()).isEqualTo(Reason.INVALID_KEY));
  }

  @Test
  void aPasswordFileLosesItsLineEndingButKeepsItsSpaces() throws IOException {
    Path file = directory.resolve("password");
    assertThat(PasswordFile.read(Files.writeString(file, "\uFEFF a b \r\n\r\n")))
        .isEqualTo(" a b ");
    assertThatThrownBy(() -> PasswordFile.read(Files.writeString(file, "a\nb")))
        .hasMessageContaining("several lines");
  }

  private Keystore keystore(String json) throws IOException {
    return Keystore.read(Files.writeString(directory.resolve("key.json"), json));
  }

  private static String sample(String name) throws IOException {
    try (InputStream in = KeystoreTest.class.getResourceAsStream("/keystores/" + name + ".json")) {
      return new String(in.readAllBytes(), StandardCharsets.UTF_8);
    }
  }
}
