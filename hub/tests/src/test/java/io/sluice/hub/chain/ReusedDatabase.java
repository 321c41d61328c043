package io.sluice.hub.chain;

import io.sluice.persistence.database.Database;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.jdbi.v3.core.Handle;

/** A database that is emptied for the next test, since opening one costs more than most tests. */
final class ReusedDatabase implements AutoCloseable {
  private static final Queue<ReusedDatabase> IDLE = new ConcurrentLinkedQueue<>();

  private final Path directory;
  private Database database;

  private ReusedDatabase() throws IOException {
    directory = Files.createTempDirectory(Path.of("target"), "database").toAbsolutePath();
    database = Database.create(directory);
  }

  /** An empty database that no other test uses until it is closed. */
  static ReusedDatabase acquire() throws IOException {
    ReusedDatabase idle = IDLE.poll();
    return idle == null ? new ReusedDatabase() : idle;
  }

  Database get() {
    return database;
  }

  Database reopen() {
    database.close();
    database = Database.open(directory);
    return database;
  }

  @Override
  public void close() {
    boolean closedByTest = database.read(handle -> false).exceptionally(error -> true).join();
    (closedByTest ? reopen() : database).write(ReusedDatabase::deleteAllRows).join();
    IDLE.add(this);
  }

  private static int deleteAllRows(Handle handle) {
    return handle
        .select(
            "SELECT table_name FROM information_schema.tables WHERE table_schema = 'public' AND table_type = 'BASE TABLE'")
        .mapTo(String.class)
        .filter(table -> !table.startsWith("flyway"))
        .list()
        .stream()
        .mapToInt(table -> handle.execute("DELETE FROM " + table))
        .sum();
  }
}
