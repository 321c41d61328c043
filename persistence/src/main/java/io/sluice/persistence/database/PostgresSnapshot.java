package io.sluice.persistence.database;

import java.sql.SQLException;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.HandleConsumer;

/**
 * Takes a stopped devnet's database back in time. It freezes nothing, so it is safe only when the
 * chain and every other node go back too.
 */
public final class PostgresSnapshot {
  private static final String SCHEMA = "sluice_snapshot";

  private PostgresSnapshot() {}

  /** Copies every table into a schema beside it, in place of the last copy. */
  public static void save(DatabaseUrl url) {
    inTransaction(
        url,
        handle -> {
          handle.execute("DROP SCHEMA IF EXISTS " + SCHEMA + " CASCADE");
          handle.execute("CREATE SCHEMA " + SCHEMA);
          for (String table : tables(handle)) {
            handle.execute("CREATE TABLE %1$s.%2$s AS TABLE %2$s".formatted(SCHEMA, table));
          }
        });
  }

  /** False if the copy has other tables or columns than the database, as after an upgrade. */
  public static boolean fits(DatabaseUrl url) {
    AtomicBoolean same = new AtomicBoolean();
    inTransaction(
        url,
        handle ->
            same.set(
                columns(handle, SCHEMA)
                    .equals(columns(handle, handle.getConnection().getSchema()))));
    return same.get();
  }

  public static void restore(DatabaseUrl url) {
    inTransaction(
        url,
        handle -> {
          List<String> tables = tables(handle);
          handle.execute("TRUNCATE " + String.join(", ", tables));
          for (String table : tables) {
            handle.execute(
                "INSERT INTO %2$s OVERRIDING SYSTEM VALUE TABLE %1$s.%2$s"
                    .formatted(SCHEMA, table));
          }
        });
  }

  private static List<String> columns(Handle handle, String schema) {
    return handle
        .select(
            """
            SELECT table_name || '.' || column_name FROM information_schema.columns
            WHERE table_schema = ? AND table_name <> ? ORDER BY 1
            """,
            schema,
            Tables.MIGRATIONS)
        .mapTo(String.class)
        .list();
  }

  private static List<String> tables(Handle handle) throws SQLException {
    Stream<String> bookkeeping =
        Tables.in(handle).stream()
            .filter(
                table -> Tables.BOOKKEEPING.contains(table) && !table.equals(Tables.MIGRATIONS));
    return Stream.concat(Tables.ofData(handle).stream(), bookkeeping).map(Tables::quoted).toList();
  }

  private static void inTransaction(DatabaseUrl url, HandleConsumer<SQLException> changes) {
    try (PostgresSession session =
        new PostgresSession(url, null, PostgresSession.newProcessName(), Tenancy.SOLE, 0)) {
      changes.useHandle(session.writer().begin());
      session.commit();
    } catch (SQLException | RuntimeException e) {
      throw PostgresSession.refusal(url, e);
    }
  }
}
