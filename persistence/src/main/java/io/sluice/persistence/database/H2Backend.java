package io.sluice.persistence.database;

import io.sluice.persistence.disk.Disk;
import io.sluice.persistence.disk.DurableFile;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import java.util.stream.Stream;
import org.jdbi.v3.core.Jdbi;

/** The embedded database. */
final class H2Backend implements Backend {
  private final DurableFile file;
  private final H2Engine engine;
  private final GroupWriter writer;
  private final List<Runnable> readers;

  static H2Backend open(Path files, Disk disk, Queues queues) {
    H2Internals internals = H2Internals.require();
    Installation.refuseRetired(files);
    try {
      DurableFile file = DurableFile.open(disk, files);
      H2Engine engine = H2Engine.start(file, internals);
      try {
        return new H2Backend(file, engine, queues);
      } catch (IOException | SQLException | RuntimeException e) {
        engine.close();
        throw e;
      }
    } catch (RefusedException e) {
      throw e;
    } catch (IOException | SQLException | RuntimeException e) {
      throw Reason.STORAGE_FAILED.exception(
          "Cannot open the database in " + files + ": " + DatabaseHealth.describe(e));
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Noting a failure cannot fail.
  private H2Backend(DurableFile file, H2Engine engine, Queues queues)
      throws IOException, SQLException {
    this.file = file;
    this.engine = engine;
    DatabaseHealth health = queues.health();
    // H2 commits each DDL statement alone, but on disk all migrations land together or not at all.
    Migrations.applyToH2(engine.source());
    Jdbi jdbi = JdbiSetup.configure(Jdbi.create(engine.source()));
    GroupWriter only = new GroupWriter(queues.writes(), engine, jdbi.open(), health);
    writer = only;
    readers =
        Stream.<Runnable>generate(
                () -> new SnapshotReader(queues.reads(), only, jdbi.open(), health))
            .limit(Database.READERS)
            .toList();
    file.failure().thenAccept(health::fail);
    try {
      engine.makeDurable();
    } catch (RuntimeException e) {
      throw new RefusedException(health.fail(e));
    }
  }

  @Override
  public Runnable writer() {
    return writer;
  }

  @Override
  public List<Runnable> readers() {
    return readers;
  }

  @Override
  public InputStream copy() {
    return file.copy();
  }

  @Override
  public void close() throws IOException {
    engine.close();
  }
}
