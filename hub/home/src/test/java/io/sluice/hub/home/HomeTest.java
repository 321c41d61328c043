package io.sluice.hub.home;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sluice.hub.config.NodeConfig;
import io.sluice.hub.config.PolicyConfig;
import io.sluice.hub.key.Keystore;
import io.sluice.persistence.database.Database;
import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.wire.tcp.Endpoint;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class HomeTest {
  private static final PrivateKey KEY = PrivateKey.random(new Random(1));
  private static final Keystore KEYSTORE = Keystore.encrypt(KEY, "pw", Keystore.Strength.LIGHT);
  private static final NodeConfig CONFIG =
      NodeConfig.withDefaults(
          false,
          null,
          Endpoint.ANY_LOOPBACK_PORT,
          Endpoint.ANY_LOOPBACK_PORT,
          null,
          PolicyConfig.DEFAULT,
          List.of());

  @TempDir static Path shared;
  private static Path directory;

  @BeforeAll
  static void createHome() {
    directory = shared.resolve("nested/home");
    Home.create(directory, CONFIG, KEYSTORE);
  }

  @Test
  void aNewHomeHoldsItsKeySettingsAndDatabase() {
    try (Home home = Home.open(directory)) {
      assertThat(home.keystore().decrypt("pw").address()).isEqualTo(KEY.address());
      assertThat(home.configFile().draft()).isEqualTo(CONFIG);
      assertThat(home.apiToken()).hasSize(64);
      assertThat(Database.exists(home.databaseDirectory())).isTrue();
    }
  }

  @Test
  void onlyTheOwnerCanReadAnyOfIt() throws IOException {
    try (Stream<Path> entries = Files.walk(directory, 1)) {
      for (Path entry : entries.toList()) {
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(entry)))
            .as(entry.toString())
            .endsWith("------");
      }
    }
  }

  @Test
  void anOpenHomeIsRefusedAndItsHolderNamed() {
    try (Home home = Home.open(directory)) {
      assertThatThrownBy(() -> Home.open(home.directory().resolve(".")))
          .hasMessageEndingWith("in use by process " + ProcessHandle.current().pid());
    }
    Home.open(directory).close();
  }

  @Test
  void aNodeIsFoundOnlyWhileItRuns() {
    URI url = URI.create("http://127.0.0.1:1/rpc");
    Endpoint wire = new Endpoint("127.0.0.1", 2);
    try (Home home = Home.open(directory)) {
      assertThat(RunningNode.in(directory)).isEmpty();
      home.announce(url, wire, Endpoint.ANY_LOOPBACK_PORT, new Endpoint("::1", 9));
      assertThat(RunningNode.in(directory))
          .contains(
              new RunningNode(
                  ProcessHandle.current().pid(),
                  url,
                  wire,
                  Endpoint.ANY_LOOPBACK_PORT,
                  new Endpoint("::1", 9)));
    }
    assertThat(RunningNode.in(directory)).isEmpty();
  }

  @Test
  void theRecordOfAKilledNodeIsIgnored(@TempDir Path other) throws Exception {
    Process ended = new ProcessBuilder("true").start();
    ended.waitFor();
    RunningNode record =
        new RunningNode(ended.pid(), URI.create("http://127.0.0.1:1/rpc"), null, null, null);
    Files.writeString(other.resolve(RunningNode.FILE), record.toJson());

    assertThat(RunningNode.in(other)).isEmpty();
  }

  @Test
  void aKeyIsNeverOverwritten(@TempDir Path other) throws IOException {
    Path key = Files.writeString(other.resolve(Home.KEY), "precious");

    assertThatThrownBy(() -> Home.create(other, CONFIG, KEYSTORE))
        .hasMessageContaining("already holds");
    assertThat(key).hasContent("precious");
    assertThat(other.toFile().list()).containsExactly(Home.KEY);
  }

  @Test
  void aFailureAtTheLastStepLeavesNothingBehind(@TempDir Path other) throws IOException {
    // A dangling link looks like no file, until the key is moved onto it.
    Files.createSymbolicLink(other.resolve(Home.KEY), other.resolve("nowhere"));

    assertThatThrownBy(() -> Home.create(other, CONFIG, KEYSTORE))
        .hasMessageContaining("cannot create");
    assertThat(other.toFile().list()).containsExactly(Home.KEY);
  }
}
