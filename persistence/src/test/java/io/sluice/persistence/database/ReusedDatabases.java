package io.sluice.persistence.database;

import io.sluice.persistence.TestPostgres;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Objects;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.Jdbi;

/**
 * Hands one test's PostgreSQL database to the next, with its tables migrated and empty. Creating
 * and migrating a database takes longer than most tests do.
 */
final class ReusedDatabases {
  /** Differs if a test has added, changed or dropped anything but rows. */
  private static final String SHAPE =
      """
      SELECT concat_ws(';',
        (SELECT string_agg(relname || '.' || attname, ',' ORDER BY relname, attname)
          FROM pg_class JOIN pg_attribute ON attrelid = pg_class.oid
          WHERE relnamespace = 'public'::regnamespace),
        (SELECT COUNT(*) FROM pg_proc WHERE pronamespace = 'public'::regnamespace),
        (SELECT COUNT(*) FROM flyway_schema_history))
      """;

  private static final Deque<DatabaseUrl> SPARE = new ArrayDeque<>();
  private static String migratedShape;

  private ReusedDatabases() {}

  static DatabaseUrl take() {
    return Objects.requireNonNullElseGet(SPARE.poll(), ReusedDatabases::create);
  }

  /** Takes a database that nothing uses any more. One whose schema has changed is not kept. */
  static void giveBack(DatabaseUrl url) {
    TestPostgres server = TestPostgres.shared();
    String name = TestPostgres.nameOf(url);
    String usable = "SELECT COUNT(*) FROM pg_database WHERE datallowconn AND datname = '%s'";
    if (server.number(usable.formatted(name)) == 0) {
      return;
    }
    server.run("ALTER DATABASE " + name + " RESET ALL");
    try (Handle handle = Jdbi.open(url.withPassword())) {
      handle.execute("DROP TABLE IF EXISTS note, note_count, marked");
      if (Tables.in(handle).contains(CommitMark.TABLE) && shapeOf(handle).equals(migratedShape)) {
        // Foreign keys are not checked in this role, so the tables can be emptied in any order.
        handle.begin().execute("SET LOCAL session_replication_role = replica");
        Tables.in(handle).stream()
            .filter(table -> !table.equals(Tables.MIGRATIONS))
            .forEach(table -> handle.execute("DELETE FROM " + Tables.quoted(table)));
        handle.commit();
        SPARE.push(url);
      }
    }
  }

  private static DatabaseUrl create() {
    DatabaseUrl url = TestPostgres.shared().newDatabase();
    try (Handle handle = Jdbi.open(url.withPassword())) {
      Migrations.applyToPostgres(url);
      migratedShape = shapeOf(handle);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return url;
  }

  private static String shapeOf(Handle handle) {
    return handle.select(SHAPE).mapTo(String.class).one();
  }
}
