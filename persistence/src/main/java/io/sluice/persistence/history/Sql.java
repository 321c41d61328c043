package io.sluice.persistence.history;

import java.io.IOException;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.function.Function;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/** Plain JDBC, for the statements on a payment's path. JDBI costs more for each than H2 does. */
final class Sql {
  private Sql() {}

  interface Reader<T> {
    T read(ResultSet row) throws SQLException, IOException;
  }

  static <T> List<T> list(Handle handle, String query, Reader<T> reader, Object... arguments) {
    try (PreparedStatement statement = handle.getConnection().prepareStatement(query)) {
      bind(statement, arguments);
      List<T> found = new ArrayList<>();
      try (ResultSet rows = statement.executeQuery()) {
        while (rows.next()) {
          found.add(reader.read(rows));
        }
      }
      return found;
    } catch (SQLException | IOException e) {
      throw new IllegalStateException("Cannot read the history", e);
    }
  }

  /** 0 if there is no row, or its value is null. */
  static long number(Handle handle, String query, Object... arguments) {
    List<Long> found = list(handle, query, row -> row.getLong(1), arguments);
    return found.isEmpty() ? 0 : found.get(0);
  }

  /** Gives how many rows it changed. */
  static int change(Handle handle, String change, @Nullable Object... arguments) {
    try (PreparedStatement statement = handle.getConnection().prepareStatement(change)) {
      bind(statement, arguments);
      return statement.executeUpdate();
    } catch (SQLException e) {
      throw new IllegalStateException("Cannot write the history", e);
    }
  }

  /** Runs one statement for all the items, in one exchange. It gives how many rows each changed. */
  static <T> int[] forEach(
      Handle handle, String change, Collection<T> items, Function<T, Object[]> arguments) {
    if (items.isEmpty()) {
      return new int[0];
    }
    try (PreparedStatement statement = handle.getConnection().prepareStatement(change)) {
      for (T item : items) {
        bind(statement, arguments.apply(item));
        statement.addBatch();
      }
      return statement.executeBatch();
    } catch (SQLException e) {
      throw new IllegalStateException("Cannot write the history", e);
    }
  }

  private static void bind(PreparedStatement statement, @Nullable Object[] arguments)
      throws SQLException {
    for (int i = 0; i < arguments.length; i++) {
      statement.setObject(i + 1, arguments[i]);
    }
  }
}
