package io.sluice.persistence.database;

import static io.sluice.persistence.Checks.assertRefused;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sluice.persistence.TestPostgres;
import io.sluice.persistence.disk.DurableFile;
import io.sluice.persistence.disk.FaultyDisk;
import io.sluice.persistence.disk.FaultyDisk.Loss;
import io.sluice.persistence.disk.FaultyDisk.Step;
import io.sluice.persistence.disk.LocalDisk;
import io.sluice.protocol.failure.Reason;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.Jdbi;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The history of schema 12 arrives whole, also when its first migration is cut off. */
class HistoryMigrationTest {
  @TempDir Path directory;

  @Test
  void onH2AfterAFullDiskAndAfterAPowerCut(@TempDir Path afterPowerCut) throws Exception {
    Installation.install(directory, draft -> DurableFile.create(new LocalDisk(), draft));
    Path files = Installation.filesIn(directory);
    RowHistory history;
    try (H2Engine engine = start(files)) {
      history = new RowHistory(engine.source(), Engine.H2);
      engine.makeDurable();
    }

    FaultyDisk disk = new FaultyDisk(files);
    AtomicBoolean written = new AtomicBoolean();
    disk.beforeEachStep(
        step -> {
          written.compareAndSet(false, step == Step.WRITE);
          // The first thing that a start writes is the migration.
          if (step == Step.FORCE && written.get()) {
            disk.cutPower(Loss.FEW_SECTORS, new Random(1), Installation.filesIn(afterPowerCut));
            throw new IOException("No space left on device");
          }
        });
    assertRefused(() -> Database.open(directory, disk), Reason.STORAGE_FAILED, "No space left");

    try (H2Engine engine = start(Installation.filesIn(afterPowerCut));
        Handle handle = Jdbi.open(engine.source())) {
      assertThat(Tables.in(handle)).contains("payment").doesNotContain("ended_payment");
    }
    for (Path home : List.of(afterPowerCut, directory)) {
      try (Database database = Database.open(home)) {
        history.assertWholeIn(database);
      }
    }
  }

  @Test
  void onPostgresqlAfterItsConnectionWasEnded() throws Exception {
    TestPostgres server = TestPostgres.shared();
    DatabaseUrl url = server.newDatabase();
    RowHistory history = new RowHistory(PostgresDriver.migrationSource(url), Engine.POSTGRESQL);
    // By the time that the migration reads the events, it has moved the payments and the invoices.
    TestPostgres.run(
        url,
        """
        ALTER TABLE event RENAME TO kept_event;
        CREATE VIEW event AS SELECT position, occurred_at, kind, json FROM kept_event
        WHERE pg_terminate_backend(pg_backend_pid())
        """);

    assertThatThrownBy(() -> Migrations.applyToPostgres(url))
        .hasStackTraceContaining("moveEvents")
        .hasStackTraceContaining("terminating connection");

    assertThat(TestPostgres.number(url, "SELECT MAX(version::numeric) FROM flyway_schema_history"))
        .isEqualTo(12);
    TestPostgres.run(url, "DROP VIEW event; ALTER TABLE kept_event RENAME TO event");
    try (Handle handle = Jdbi.open(url.withPassword())) {
      CommitMark.create(handle);
    }
    PostgresSetup.recovered(directory, url, handle -> {});
    try (Database database = Database.connect(directory, url)) {
      history.assertWholeIn(database);
    }
  }

  private static H2Engine start(Path files) throws IOException, SQLException {
    return H2Engine.start(DurableFile.open(new LocalDisk(), files), H2Internals.require());
  }
}
