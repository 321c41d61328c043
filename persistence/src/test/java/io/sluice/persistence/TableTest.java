package io.sluice.persistence;

import io.sluice.persistence.database.Database;
import io.sluice.persistence.database.DatabaseUrl;
import io.sluice.persistence.database.Engine;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jdbi.v3.core.Handle;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;

/**
 * Tests of tables, on both databases. Each runs in a transaction of its own, which is then undone.
 */
public abstract class TableTest {
  private static final List<Database> DATABASES = new ArrayList<>();
  private static final Map<Engine, DatabaseUrl> URLS = new EnumMap<>(Engine.class);

  protected final Samples samples = new Samples(1);

  @BeforeAll
  static void createDatabases(@TempDir Path scratch) {
    for (Engine engine : Engine.values()) {
      Path directory = scratch.resolve(engine.name());
      URLS.put(engine, engine.createIn(directory));
      DATABASES.add(Database.connect(directory, URLS.get(engine)));
    }
  }

  @AfterAll
  static void closeDatabases() {
    DATABASES.forEach(Database::close);
    DATABASES.clear();
    URLS.forEach(Engine::release);
  }

  /** On PostgreSQL, no statement can follow one that has failed. */
  protected static void inTransaction(Consumer<Handle> test) {
    for (Database database : DATABASES) {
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
}
