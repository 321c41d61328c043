package io.sluice.hub.cli.backup;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.hub.cli.Outcome;
import io.sluice.hub.config.BackupConfig;
import io.sluice.hub.config.ConfigFile;
import io.sluice.hub.config.NodeConfig;
import io.sluice.hub.config.PolicyConfig;
import io.sluice.hub.devnet.Anvil;
import io.sluice.hub.home.Home;
import io.sluice.hub.home.PrivateFiles;
import io.sluice.hub.key.Keystore;
import io.sluice.persistence.TestPostgres;
import io.sluice.persistence.database.Database;
import io.sluice.persistence.database.DatabaseUrl;
import io.sluice.persistence.node.NodeTable;
import io.sluice.protocol.value.Address;
import io.sluice.wire.tcp.Endpoint;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DatabaseCommandTest {
  private final DatabaseUrl url = TestPostgres.shared().newDatabase();
  @TempDir Path scratch;
  private Path home;
  private Path password;

  @BeforeEach
  void choosePassword() throws IOException {
    home = scratch.resolve("home");
    password = Files.writeString(scratch.resolve("password"), "password");
  }

  @Test
  void initMakesItsTablesInASafeServerOrMakesNoHome() {
    Object[] init = {"init", "--password-file", password, "--database", url.withPassword()};
    String alter = "ALTER DATABASE " + TestPostgres.nameOf(url);
    TestPostgres.shared().run(alter + " SET synchronous_commit = off");
    run(init).failed(1, "synchronous_commit is off");
    assertThat(home).doesNotExist();
    TestPostgres.shared().run(alter + " RESET ALL");

    run(init).succeeded();

    assertThat(settings().database()).isEqualTo(url);
    assertThat(settings().toString()).doesNotContain(TestPostgres.PASSWORD);
    Database.connect(home.resolve("database"), url).close();
  }

  @Test
  void aMoveSetsTheUrlAndFromThenOnBackupsArePostgresqls() throws IOException {
    createHome(BackupConfig.NONE);
    run("database", "recovered", "--password-file", password).failed(1, "database.url is not set");
    try (Home running = Home.open(home)) {
      run("database", "move", url.withPassword()).failed(1, running.directory() + " is in use");
    }

    JsonNode moved = run("database", "move", url.withPassword(), "--json").json();

    assertThat(Path.of(moved.get("oldFiles").asText())).isDirectory();
    assertThat(settings().database()).isEqualTo(url);
    run("database", "move", url.withPassword()).failed(1, "on PostgreSQL already");
    run("restore", scratch, "--force", "--password-file", password).failed(1, "PostgreSQL's tools");
  }

  @Test
  void aNodeThatCountsOnScheduledBackupsIsNotMoved() {
    createHome(new BackupConfig(scratch, Duration.ofMinutes(1), 2));

    run("database", "move", url.withPassword()).failed(1, "backup.every");

    assertThat(settings().database()).isNull();
    Database.open(home.resolve("database")).close();
  }

  @Test
  void anotherKeysDatabaseIsNotDeclaredRecovered() {
    createHome(BackupConfig.NONE);
    run("database", "move", url.withPassword()).succeeded();
    try (Database database = Database.connect(home.resolve("database"), url)) {
      database.write(handle -> NodeTable.claim(handle, Address.ZERO, List.of())).join();
    }

    run("database", "recovered", "--password-file", password).failed(1, "belongs to the key");

    assertThat(TestPostgres.number(url, "SELECT restores FROM node")).isZero();
  }

  @Test
  void aHomeThatHasLostItsNoteOfTheDatabaseTakesItOnlyAsRecovered() throws IOException {
    createHome(BackupConfig.NONE);
    run("database", "move", url.withPassword()).succeeded();
    PrivateFiles.deleteTree(home.resolve("database"));

    run("database", "recovered", "--password-file", password).succeeded();

    assertThat(TestPostgres.number(url, "SELECT restores FROM node")).isOne();
    Database.connect(home.resolve("database"), url).close();
  }

  @Test
  void wrongUsageDoesNotEchoThePassword() {
    run("database").failed(2, "subcommand");
    run("database", "move", url.withPassword().replace('?', '&')).failed(2, "expected jdbc:");
    run("database", "recovered", url.withPassword()).failed(2, "Unmatched argument");
    run("init", "--databse=" + url.withPassword()).failed(2, "Unknown option");
  }

  private void createHome(BackupConfig backup) {
    Endpoint any = Endpoint.ANY_LOOPBACK_PORT;
    Home.create(
        home,
        NodeConfig.withDefaults(false, null, any, any, null, PolicyConfig.DEFAULT, List.of())
            .withBackup(backup),
        Keystore.encrypt(Anvil.devKey(1), "password", Keystore.Strength.LIGHT));
  }

  private NodeConfig settings() {
    return ConfigFile.read(home.resolve(ConfigFile.NAME)).draft();
  }

  private Outcome run(Object... arguments) {
    Outcome outcome =
        Outcome.of(Stream.concat(Stream.of("--home", home), Stream.of(arguments)).toArray());
    assertThat(outcome.out() + outcome.err()).doesNotContain(TestPostgres.PASSWORD);
    return outcome;
  }
}
