package io.sluice.persistence;

import io.sluice.persistence.database.Database;
import java.nio.file.Path;
import java.util.function.Consumer;
import org.jdbi.v3.core.Handle;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;

/** Tests of tables. Each runs in a transaction of its own, which is then undone. */
public abstract class TableTest {
  private static Database database;

  protected final Samples samples = new Samples(1);

  @BeforeAll
  static void createDatabase(@TempDir Path directory) {
    database = Database.create(directory);
  }

  @AfterAll
  static void closeDatabase() {
    database.close();
  }

  protected static void inTransaction(Consumer<Handle> test) {
    database
        .write(
            handle -> {
              handle.savepoint("test");
              test.accept(handle);
              return handle.rollbackToSavepoint("test");
            })
        .join();
  }
}
