package io.sluice.hub.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.value.Address;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class SyntaxFaultsTest {
  private static final String CLEAN =
      """
      role = peer # It's "mine", at 0,25 a day: [
      api.listen = "127.0.0.1:0"

      chains.5 {
        rpc-urls = ["https://rpc.example/s3cr3t?a=b"]
        ledger: %s
        assets = [
          {
            symbol = ETH, token = native
            decimals = 18
            fee-flat = 0.25

            # Millionths.
            fee-ppm = 1000
          }
        ]
      }
      """
          .formatted(new Address(1, 2, 3));

  static Stream<Arguments> slips() {
    return Stream.of(
        slip("= 0.25", "= 0,25", "11: fee-flat: a comma ends a value"),
        slip("= 1000", "= 1,000", "14: fee-ppm: a comma ends a value"),
        slip("= 0.25", "= 1.000,25 ETH", "11: fee-flat: a comma ends a value"),
        slip("= 0.25", "= \"0,25\"", "11: chains.5.assets[0].fee-flat: expected a number"),
        slip("= 0.25", "= 0.25;", "A semicolon neither ends a line"),
        slip("= 0.25", "= 0.25\u200b", "U+200B, which may be invisible"),
        slip("fee-flat", "fee\u2013flat", "U+2013"),
        slip("= 0.25", "= $0.25", "11: fee-flat: a value with one of $"),
        slip("= 0.25", "=", "11: fee-flat: the value is missing"),
        slip("= 0.25", "== 0.25", "11: fee-flat: there is a second ="),
        slip("= 0.25", "0.25", "11: expected name = value"),
        slip("# Millionths.", "Millionths", "13: expected name = value"),
        slip("# Millionths.", "; Millionths", "13: a comment starts with #"),
        slip("# Millionths.", "/* Millionths */", "13: a comment starts with #"),
        slip("ETH, token", "ETH token", "9: symbol: there is a second ="),
        slip("ETH, token", "ETH,, token", "there is a comma too many"),
        slip("\"127.0.0.1:0\"", "127.0.0.1:0", "2: api.listen: a value with a colon"),
        slip(
            "\"https://rpc.example/s3cr3t?a=b\"",
            "https://rpc.example/s3cr3t",
            "5: rpc-urls: a value with a colon"),
        slip("\"127.0.0.1:0\"", "\u201c127.0.0.1:0\u201d", "2: api.listen: only straight"),
        slip("= peer", "= peer, backup.directory = '/mnt'", "1: backup.directory: only straight"),
        slip("= peer", "= peer, backup.directory = \"C:\\Users\"", "write a backslash as"),
        slip("a=b\"]", "a=b]", "5: rpc-urls: a double quote is missing"),
        slip("\"127.0.0.1:0\"", "${NOT_SET_ANYWHERE}", "2: NOT_SET_ANYWHERE is not set"),
        slip("api.listen", "[api]\nlisten", "2: the file is neither INI"),
        slip("role", "```\nrole", "1: a value with one of"),
        slip("  ]\n}", "  ]\n", "4: this { is never closed"),
        slip("  ]\n}", "}", "16: this } does not fit the [ of line 7"),
        slip("  ]\n}", "  ]\n}}", "17: this } closes nothing"));
  }

  @ParameterizedTest
  @MethodSource("slips")
  void aSlipIsNamedWithItsLineAndCause(String right, String typed, String expected) {
    assertThatThrownBy(() -> read(CLEAN.replace(right, typed)))
        .isInstanceOf(RefusedException.class)
        .hasMessageStartingWith("sluice.conf, line ")
        .hasMessageContaining(expected)
        .hasMessageNotContaining("s3cr3t");
  }

  @Test
  void noLostOrAddedCharacterBringsOutTheParsersWordsOrAKey() {
    int refused = 0;
    for (int i = 0; i < CLEAN.length(); i++) {
      for (String typed : List.of("", ",", "\"", "\n", "}", "[")) {
        try {
          read(CLEAN.substring(0, i) + typed + CLEAN.substring(typed.isEmpty() ? i + 1 : i));
        } catch (RefusedException e) {
          refused++;
          assertThat(e.getMessage())
              .startsWith("sluice.conf")
              .doesNotContain("s3cr3t", "wrong token", "by token", "Expecting", "oncatenat");
        }
      }
    }
    assertThat(refused).isGreaterThan(CLEAN.length());
  }

  @Test
  void spacesFromAWebPageChangeNothing() {
    assertThat(read(CLEAN.replace(' ', '\u00a0'))).isEqualTo(read(CLEAN));
  }

  @Test
  void aRouteFileGetsTheSameWords(@TempDir Path directory) throws IOException {
    Path file =
        Files.writeString(
            directory.resolve("routes.conf"), "routes = [\n{ path = \"/a\", price = 0,25 TST }\n]");

    assertThatThrownBy(() -> RouteFile.read(file, path -> path, price -> price, (a, b, c) -> {}))
        .hasMessageStartingWith(file + ", line 2: price: a comma ends a value");
  }

  private static Arguments slip(String right, String typed, String expected) {
    return Arguments.of(right, typed, expected);
  }

  private static NodeConfig read(String text) {
    return new ConfigFile(ConfigFile.NAME, text).settings();
  }
}
