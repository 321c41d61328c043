package io.sluice.persistence.database;

import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jdbi.v3.core.Handle;

/** Finds a database's tables in its schema, so that no list of them can fall behind. */
final class Tables {
  static final String MIGRATIONS = "flyway_schema_history";

  /** The tables that describe the database itself, and hold none of a node's data. */
  static final Set<String> BOOKKEEPING =
      Set.of(
          MIGRATIONS,
          CommitMark.TABLE,
          MachineTable.TABLE,
          CommitCounts.TABLE,
          CommitCounts.FINAL_TABLE);

  private Tables() {}

  static List<String> in(Handle handle) {
    return handle
        .select(
            """
            SELECT table_name FROM information_schema.tables
            WHERE table_schema = CURRENT_SCHEMA AND table_type = 'BASE TABLE' ORDER BY table_name
            """)
        .mapTo(String.class)
        .list();
  }

  /** Those that hold a node's data, each after the tables that it refers to. */
  static List<String> ofData(Handle handle) throws SQLException {
    Set<String> seen = new HashSet<>(BOOKKEEPING);
    List<String> ordered = new ArrayList<>();
    for (String table : in(handle)) {
      visit(handle.getConnection(), table, seen, ordered);
    }
    return ordered;
  }

  static String quoted(String name) {
    return '"' + name.replace("\"", "\"\"") + '"';
  }

  private static void visit(
      Connection connection, String table, Set<String> seen, List<String> ordered)
      throws SQLException {
    if (!seen.add(table)) {
      return;
    }
    Set<String> parents = new LinkedHashSet<>();
    try (ResultSet keys =
        connection.getMetaData().getImportedKeys(null, connection.getSchema(), table)) {
      while (keys.next()) {
        parents.add(keys.getString("PKTABLE_NAME"));
      }
    }
    for (String parent : parents) {
      visit(connection, parent, seen, ordered);
    }
    ordered.add(table);
  }
}
