package io.sluice.persistence.database;

import static io.sluice.persistence.Checks.assertRefused;
import static io.sluice.persistence.Checks.patiently;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sluice.persistence.Checks;
import io.sluice.persistence.TestPostgres;
import io.sluice.protocol.failure.Reason;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.Jdbi;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PostgresRefusalTest extends OnPostgres {
  @ParameterizedTest
  @CsvSource({
    "synchronous_commit = off, synchronous_commit is off",
    "default_transaction_read_only = on, is read-only"
  })
  void anUnsafeSettingIsRefusedAtStartAndAtAReconnect(String setting, String reason) {
    String alter = "ALTER DATABASE " + TestPostgres.nameOf(url);
    server.run(alter + " SET " + setting);
    cutConnections();

    assertRefusedUntil(reason, () -> server.run(alter + " RESET ALL"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"*", "FIRST 1 (db2, PG_receivewal)"})
  void aNameThatABackupToolOrAnyStandbyAnswersToIsRefused(String names) {
    server.configure("synchronous_standby_names", names);

    assertRefusedUntil("cluster_name", server::reset);
  }

  @ParameterizedTest
  @ValueSource(strings = {"remote_write", "local"})
  void aCommitThatWouldNotWaitForTheStandbysDiskIsRefused(String level) {
    server.run("ALTER DATABASE " + TestPostgres.nameOf(url) + " SET synchronous_commit = " + level);
    database.close();
    database = Database.connect(directory, url);
    // A standby may be named at any moment, so the session waits for one already.
    assertThat(
            database
                .write(handle -> handle.select("SHOW synchronous_commit").mapTo(String.class).one())
                .join())
        .isEqualTo("on");

    server.configure("synchronous_standby_names", "absent");

    assertRefusedUntil("synchronous_commit is " + level, server::reset);
  }

  @Test
  void aClusterDoesNotStartOnAnotherMachinesServerWithoutASynchronousStandby() {
    database.close();
    String remote = url.withPassword().replace("127.0.0.1", NOT_LOCAL) + "&sslmode=disable";

    assertRefused(
        () -> share(DatabaseUrl.parse(remote)), Reason.STORAGE_FAILED, "a synchronous standby");

    database = share(DatabaseUrl.parse(remote + "&requireStandby=false"));
    // A machine may always rejoin those that run, as after a promotion.
    share(DatabaseUrl.parse(remote)).close();
  }

  @Test
  void aClusterDoesNotStartBesideAnAsynchronousStandby() throws SQLException {
    database.close();
    String replication =
        "&replication=database&assumeMinServerVersion=14&preferQueryMode=simple&ApplicationName=db2";

    try (Connection standby = DatabaseUrl.parse(url.withPassword() + replication).connect()) {
      assertThat(standby.isClosed()).isFalse();
      assertRefused(() -> share(url), Reason.STORAGE_FAILED, "a synchronous standby");
    }
  }

  @Test
  void aServerWithoutFsyncIsRefused() {
    server.stop();
    server.start("fsync", "off");

    assertRefusedUntil("fsync is off", server::reset);
  }

  @Test
  void aStandbyIsRefusedUntilItIsPromoted() {
    server.stop();
    server.startAsStandby();

    assertRefusedUntil("read-only standby", () -> server.run("SELECT pg_promote()"));
  }

  @Test
  void aDatabaseThatWentBackInTimeIsNotUsedUntilItIsMarked() {
    String name = TestPostgres.nameOf(url);
    database.close();
    server.run("CREATE DATABASE " + name + "_old TEMPLATE " + name);
    database = Database.connect(directory, url);
    database.write(Notes::add).join();

    server.run("DROP DATABASE " + name + " WITH (FORCE)");
    server.run("ALTER DATABASE " + name + "_old RENAME TO " + name);

    assertRefused(database.write(Notes::add)::join, Reason.STORAGE_FAILED, "lost confirmed writes");
    database.close();
    assertStartIsRefused(Reason.STORAGE_FAILED, "lost confirmed writes");
    PostgresSetup.recovered(directory, url, Notes::add);
    database = Database.connect(directory, url);
    assertThat(database.read(Notes::check).join()).isEqualTo(1);
  }

  /** The server is the same, as when its disk is put back to a snapshot. */
  @Test
  void aKilledNodeMissesEvenItsLastCommit() throws IOException {
    TestPostgres.run(url, "CREATE TABLE earlier AS TABLE commit_count");
    database.write(Notes::add).join();
    Map<String, ByteBuffer> home = Checks.contentOf(directory);
    database.close();
    Checks.setContent(directory, home);
    TestPostgres.run(url, "TRUNCATE commit_count; INSERT INTO commit_count TABLE earlier");

    database = Database.connect(directory, url, Notes::add);

    assertThat(database.read(Notes::check).join()).isEqualTo(2);
  }

  @Test
  void aCopyOfACleanlyStoppedNodesDatabaseLacksNothing() {
    String name = TestPostgres.nameOf(url);
    database.close();
    server.run("CREATE DATABASE " + name + "_copy TEMPLATE " + name);

    database =
        Database.connect(
            directory,
            DatabaseUrl.parse(url.withPassword().replace(name, name + "_copy")),
            Notes::add);

    assertThat(database.read(Notes::check).join()).isZero();
  }

  @Test
  void anEmptyDatabaseNeverStandsInForTheLostOne() {
    String name = TestPostgres.nameOf(url);
    server.run("DROP DATABASE " + name + " WITH (FORCE)");
    server.run("CREATE DATABASE " + name);

    assertRefused(database.write(Notes::add)::join, Reason.STORAGE_FAILED, "holds no node's data");
    assertStartIsRefused(Reason.STORAGE_FAILED, "holds no node's data");
    assertRefused(
        () -> PostgresSetup.recovered(directory, url, handle -> {}),
        Reason.STORAGE_FAILED,
        "holds no node's data");
    assertThat(
            TestPostgres.number(url, "SELECT COUNT(*) FROM pg_tables WHERE schemaname = 'public'"))
        .isZero();
  }

  @Test
  void aDirectoryOpensItsOwnDatabaseAndNoOther(@TempDir Path other) {
    database.close();
    assertRefused(() -> Database.connect(other, url), Reason.STORAGE_FAILED, "has no record");
    assertRefused(() -> PostgresSetup.create(other, url), Reason.STORAGE_FAILED, "not empty");
    assertRefused(() -> Database.open(directory), Reason.INVALID_CONFIGURATION, "database.url");
    assertRefused(() -> Database.create(directory), Reason.STORAGE_FAILED, "already");

    url = Engine.POSTGRESQL.createIn(other);
    assertStartIsRefused(Reason.STORAGE_FAILED, "not the database that this node last used");
  }

  @Test
  void aSchemaFromALaterReleaseIsRefused() {
    database.close();
    TestPostgres.run(
        url,
        "INSERT INTO flyway_schema_history"
            + " VALUES (999, '999', 'later', 'SQL', 'V999__later.sql', 0, 'me', now(), 0, TRUE)");

    assertStartIsRefused(Reason.STORAGE_FAILED, "later release");
  }

  @Test
  void aRefusalDoesNotQuoteThePassword() {
    url = DatabaseUrl.parse(url + "?user=nobody&password=" + TestPostgres.PASSWORD);

    assertThat(Checks.refusalOf(() -> Database.connect(directory, url)))
        .hasMessageContaining("nobody")
        .hasMessageNotContaining(TestPostgres.PASSWORD)
        .hasNoCause();
  }

  /** The other process writes and prunes just as the stale writer is about to insert. */
  @Test
  void theJournalsFenceHoldsAgainstAnotherProcessThatPrunes() throws Exception {
    try (CountingActors counters = new CountingActors(database);
        Connection connection = url.connect()) {
      CountingActors.Running stale = counters.start("a");
      stale.add("first").join();
      Handle other = Jdbi.create(connection).open();
      other.begin().execute("LOCK TABLE event_journal IN SHARE MODE");
      CompletableFuture<Long> answer = stale.add("second");
      patiently().until(() -> server.number("SELECT COUNT(*) FROM pg_locks WHERE NOT granted") > 0);
      other.execute("UPDATE event_journal SET sequence_number = 100, deleted = TRUE");
      other.commit();

      assertThatThrownBy(answer::join).hasMessageEndingWith("a has stopped");
      assertThat(TestPostgres.number(url, "SELECT COUNT(*) FROM event_journal")).isEqualTo(1);
    }
  }

  private void assertRefusedUntil(String reason, Runnable mend) {
    awaitOutage(reason);
    CompletableFuture<Integer> write = database.write(Notes::add);
    assertStartIsRefused(Reason.STORAGE_FAILED, reason);
    assertThat(write).isNotDone();

    mend.run();
    assertThat(write.join()).isEqualTo(1);
    assertThat(database.outage()).isEmpty();
  }
}
