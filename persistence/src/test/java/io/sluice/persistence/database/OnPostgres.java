package io.sluice.persistence.database;

import static io.sluice.persistence.Checks.assertRefused;
import static io.sluice.persistence.Checks.patiently;

import io.sluice.persistence.TestPostgres;
import io.sluice.protocol.failure.Reason;
import java.nio.file.Path;
import org.jdbi.v3.core.Handle;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** Gives each test an open database of its own, with {@link Notes}. */
abstract class OnPostgres {
  /** A spelling of the loopback address that the node does not take for its own machine. */
  static final String NOT_LOCAL = "127.1";

  final TestPostgres server = TestPostgres.shared();
  @TempDir Path directory;
  DatabaseUrl url;
  Database database;
  private DatabaseUrl created;

  @BeforeEach
  void create() {
    created = createIn(directory);
    url = created;
    database = Notes.addTables(Database.connect(directory, url));
  }

  @AfterEach
  void close() {
    server.reset();
    database.close();
    Engine.POSTGRESQL.release(created);
  }

  DatabaseUrl createIn(Path home) {
    return Engine.POSTGRESQL.createIn(home);
  }

  Database share(DatabaseUrl shared) {
    return Database.share(directory, shared, OnPostgres::nothingIsLost);
  }

  static void nothingIsLost(Handle handle) {
    throw new AssertionError("The data was marked as old");
  }

  void awaitOutage(String words) {
    patiently()
        .until(() -> database.outage().orElse(""), why -> !why.isEmpty() && why.contains(words));
  }

  void assertStartIsRefused(Reason reason, String words) {
    assertRefused(() -> Database.connect(directory, url), reason, words);
  }

  /** Ends our connections, as a broken network would. */
  void cutConnections() {
    server.run(
        "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = '%s'"
            .formatted(TestPostgres.nameOf(url)));
  }
}
