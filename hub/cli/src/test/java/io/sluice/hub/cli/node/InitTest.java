package io.sluice.hub.cli.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.hub.cli.Main;
import io.sluice.hub.cli.Outcome;
import io.sluice.hub.config.ChainPreset;
import io.sluice.hub.config.ConfigFile;
import io.sluice.hub.devnet.Anvil;
import io.sluice.hub.home.FirstBudgets;
import io.sluice.hub.key.Keystore;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class InitTest {
  private static final String WORDS = "test ".repeat(11) + "junk";

  @TempDir Path scratch;
  private Path home;
  private Path password;

  @BeforeEach
  void choosePassword() throws IOException {
    home = scratch.resolve("home");
    password = Files.writeString(scratch.resolve("password"), "correct horse \r\n");
  }

  @Test
  void wordsGiveTheirKeyInFilesThatOnlyTheOwnerReads() throws IOException {
    Path words = Files.writeString(scratch.resolve("words"), WORDS);

    JsonNode made =
        init("--mnemonic-file", words, "--derivation-path", "m/44'/60'/0'/0/1", "--hub", "--json")
            .json();

    assertThat(made.path("address").asText()).isEqualTo(Anvil.devKey(1).address().toString());
    assertThat(ConfigFile.read(home.resolve(ConfigFile.NAME)).draft().hub()).isTrue();
    for (String name : List.of("key.json", "api-token", ConfigFile.NAME)) {
      assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(home.resolve(name))))
          .isEqualTo("rw-------");
    }
    String key = Files.readString(home.resolve("key.json"));
    init().failed(1, "already holds a node's");
    assertThat(home.resolve("key.json")).hasContent(key);
  }

  @Test
  void anImportedKeyIsStoredUnderTheNodesPassword() throws IOException {
    Path keystore =
        Files.writeString(
            scratch.resolve("wallet.json"),
            Keystore.encrypt(Anvil.devKey(2), "old", Keystore.Strength.LIGHT).toJson());
    init("--keystore", keystore).failed(1, "wrong password for " + keystore);
    assertThat(home).doesNotExist();

    Path old = Files.writeString(scratch.resolve("old"), "old");
    Outcome outcome = init("--keystore", keystore, "--keystore-password-file", old);

    assertThat(outcome.err()).contains("ends with a space");

    assertThat(Keystore.read(home.resolve("key.json")).decrypt("correct horse ").address())
        .isEqualTo(Anvil.devKey(2).address());
  }

  @Test
  void aPresetNeedsNoProviderUntilTheNodeRuns() {
    Outcome made = init("--chain", "base-sepolia");

    assertThat(made.succeeded()).contains("chain 84532 (base-sepolia), with ETH, USDC", "100m");
    assertThat(made.err()).contains("sluice deploy --rpc-url URL");
    ConfigFile file = ConfigFile.read(home.resolve(ConfigFile.NAME));
    assertThat(file.draft().chains().get(0).assets()).isEqualTo(ChainPreset.BASE_SEPOLIA.assets());
    assertThatThrownBy(file::settings).hasMessageContaining("rpc-urls: name at least one provider");
  }

  @Test
  void aHubOnATerminalIsAskedForItsBudgetUntilItMakesSense() {
    Iterator<String> answers = List.of("500", "500 DAI", "500 usdc and 0.1 ETH").iterator();
    StringWriter output = new StringWriter();
    PrintWriter both = new PrintWriter(output, true);
    int status =
        Main.executeAt(
            question -> answers.next(),
            both,
            both,
            "init",
            "--home",
            home.toString(),
            "--password-file",
            password.toString(),
            "--hub",
            "--chain",
            "base");

    assertThat(status).as("%s", output).isZero();
    assertThat(output.toString()).contains("such as 1.5 USDC", "no asset is called DAI");
    assertThat(FirstBudgets.in(home))
        .map(FirstBudgets.Budget::text)
        .containsExactly("500 usdc", "0.1 ETH");
  }

  @Test
  void aScriptsHubIsToldHowToSetABudget() {
    assertThat(init("--hub", "--chain", "base").err())
        .contains("sluice settings --asset USDC \"liquidityBudget=500 USDC\"");
    assertThat(FirstBudgets.in(home)).isEmpty();
  }

  @Test
  void badInputMakesNoHome() throws IOException {
    init("--budget", "5 USDC").failed(2, "needs --hub");
    init("--hub", "--budget", "-5 USDC").failed(2, "with no sign");
    init("--hub", "--budget", "5 USDC", "--budget", "6", "usdc").failed(2, "only one budget");
    init("--hub", "--chain", "base", "--budget", "0.0000001 USDC").failed(2, "6 decimal places");
    init("--keystore", password, "--mnemonic-file", password).failed(2, "not both");
    init("--ledger", Anvil.devKey(0).address()).failed(2, "need --rpc-url");
    init("--mnemonic-file", password).failed(1, "words, not 2");
    Files.writeString(password, "\n");
    init().failed(1, "the password is empty");

    assertThat(home).doesNotExist();
  }

  private Outcome init(Object... options) {
    return Outcome.of(
        Stream.concat(
                Stream.of("init", "--home", home, "--password-file", password), Stream.of(options))
            .toArray());
  }
}
