package io.sluice.persistence.database;

import static io.sluice.persistence.Checks.patiently;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import io.sluice.persistence.TestPostgres;
import io.sluice.persistence.history.StreamTable;
import io.sluice.persistence.node.SettingTable;
import io.sluice.persistence.token.TokenTable;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.Jdbi;
import org.junit.jupiter.api.Test;

/** What the running machines meet when the first machine of a new release migrates the tables. */
class PostgresUpgradeTest extends OnPostgres {
  @Test
  void preparedStatementsSurviveANewColumnInEveryTable() {
    // The driver has the server prepare a statement from its fifth use on.
    for (int use = 0; use < 6; use++) {
      database.write(PostgresUpgradeTest::readTables).join();
    }

    TestPostgres.addColumnToEveryTable(url);

    assertThat(database.write(PostgresUpgradeTest::readTables).join()).containsOnly(List.of());
  }

  /** Whatever waits behind a migration's lock fails after twelve seconds. */
  @Test
  void aMigrationThatMustWaitForADumpLetsTheRunningMachinesPass() {
    CompletableFuture<?> migration;
    try (Handle dump = Jdbi.open(url.withPassword())) {
      dump.begin().execute("LOCK TABLE note IN ACCESS SHARE MODE");
      migration =
          CompletableFuture.runAsync(
              () ->
                  assertThatCode(() -> Migrations.applyToPostgres(url, "db/later"))
                      .doesNotThrowAnyException());
      awaitWaitingLock();

      assertThat(database.write(Notes::add).join()).isOne();

      assertThat(migration).isNotDone();
      dump.rollback();
    }
    migration.join();
    assertThat(TestPostgres.number(url, "SELECT COUNT(added_later) FROM note")).isZero();
  }

  @Test
  void aReadThatLosesADeadlockToAMigrationRunsAgain() {
    CompletableFuture<Integer> read;
    try (Handle migration = Jdbi.open(url.withPassword())) {
      migration.execute("SET deadlock_timeout = '1min'");
      migration.begin().execute("LOCK TABLE note");
      read = database.read(Notes::check);
      awaitWaitingLock();
      migration.execute("LOCK TABLE note_count");
      migration.commit();
    }

    assertThat(read.join()).isZero();
  }

  private void awaitWaitingLock() {
    patiently().until(() -> server.number("SELECT COUNT(*) FROM pg_locks WHERE NOT granted") > 0);
  }

  private static List<List<?>> readTables(Handle handle) {
    return List.of(SettingTable.all(handle), TokenTable.all(handle), StreamTable.unsettled(handle));
  }
}
