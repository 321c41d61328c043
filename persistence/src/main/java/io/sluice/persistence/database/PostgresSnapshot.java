package io.sluice.persistence.database;

import java.sql.SQLException;
import java.util.List;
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

  private static List<String> tables(Handle handle) throws SQLException {
    return Stream.concat(
            Tables.ofData(handle).stream(),
            Stream.of(
                CommitMark.TABLE, MachineTable.TABLE, CommitCounts.TABLE, CommitCounts.FINAL_TABLE))
        .map(Tables::quoted)
        .toList();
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
