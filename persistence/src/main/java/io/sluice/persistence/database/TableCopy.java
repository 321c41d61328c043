package io.sluice.persistence.database;

import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.value.Hashes;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.charset.StandardCharsets;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/** Copies H2's tables into the same tables on PostgreSQL, and reads them back to compare. */
final class TableCopy {
  private static final int BATCH_ROWS = 500;

  private final Handle source;
  private final Handle target;
  private final String table;
  private final List<String> columns = new ArrayList<>();

  /** A hash of rows that does not depend on their order. */
  private record Digest(long rows, BigInteger sum) {
    static final Digest EMPTY = new Digest(0, BigInteger.ZERO);

    Digest plus(List<@Nullable Object> row) {
      String text = row.stream().map(Digest::textOf).toList().toString();
      byte[] hash = Hashes.sha256(text.getBytes(StandardCharsets.UTF_8)).toBytes();
      return new Digest(rows + 1, sum.add(new BigInteger(1, hash)));
    }

    private static String textOf(@Nullable Object value) {
      if (value instanceof byte[] bytes) {
        return HexFormat.of().formatHex(bytes);
      }
      if (value instanceof BigDecimal number) {
        return number.stripTrailingZeros().toPlainString();
      }
      return value instanceof String text ? Tables.quoted(text) : String.valueOf(value);
    }
  }

  private TableCopy(Handle source, Handle target, String table) {
    this.source = source;
    this.target = target;
    this.table = table;
  }

  /** Gives the number of rows. */
  static long all(Handle source, Handle target) {
    // Otherwise H2 would hold each whole table in memory.
    source.execute("SET LAZY_QUERY_EXECUTION TRUE");
    try {
      long rows = 0;
      for (String table : Tables.ofData(source)) {
        rows += new TableCopy(source, target, table).run();
      }
      return rows;
    } catch (SQLException e) {
      throw new IllegalStateException(e);
    }
  }

  private long run() throws SQLException {
    Digest written = copy();
    if (!written.equals(readBack())) {
      throw Reason.STORAGE_FAILED.exception("the copy of the table " + table + " differs from it");
    }
    continueIdentities();
    return written.rows();
  }

  private Digest copy() throws SQLException {
    Digest digest = Digest.EMPTY;
    try (Statement select = source.getConnection().createStatement();
        ResultSet rows = select.executeQuery("TABLE " + Tables.quoted(table));
        PreparedStatement insert = prepareInsert(rows.getMetaData())) {
      while (rows.next()) {
        List<@Nullable Object> row = valuesOf(rows);
        for (int i = 0; i < row.size(); i++) {
          insert.setObject(i + 1, row.get(i));
        }
        insert.addBatch();
        digest = digest.plus(row);
        if (digest.rows() % BATCH_ROWS == 0) {
          insert.executeBatch();
        }
      }
      insert.executeBatch();
    }
    return digest;
  }

  private PreparedStatement prepareInsert(ResultSetMetaData shape) throws SQLException {
    for (int i = 1; i <= shape.getColumnCount(); i++) {
      columns.add(Tables.quoted(shape.getColumnName(i)));
    }
    return target
        .getConnection()
        .prepareStatement(
            "INSERT INTO %s (%s) OVERRIDING SYSTEM VALUE VALUES (%s)"
                .formatted(
                    Tables.quoted(table),
                    String.join(", ", columns),
                    String.join(", ", Collections.nCopies(columns.size(), "?"))));
  }

  private Digest readBack() throws SQLException {
    Digest digest = Digest.EMPTY;
    try (Statement select = target.getConnection().createStatement()) {
      select.setFetchSize(BATCH_ROWS);
      try (ResultSet rows =
          select.executeQuery(
              "SELECT " + String.join(", ", columns) + " FROM " + Tables.quoted(table))) {
        while (rows.next()) {
          digest = digest.plus(valuesOf(rows));
        }
      }
    }
    return digest;
  }

  private List<@Nullable Object> valuesOf(ResultSet row) throws SQLException {
    List<@Nullable Object> values = new ArrayList<>();
    for (int i = 1; i <= columns.size(); i++) {
      Object value = row.getObject(i);
      values.add(value instanceof String text ? JdbiSetup.storable(text) : value);
    }
    return values;
  }

  /** New rows must be numbered after the copied ones. */
  private void continueIdentities() {
    List<String> identities =
        target
            .select(
                """
                SELECT column_name FROM information_schema.columns
                WHERE table_schema = CURRENT_SCHEMA AND table_name = ? AND is_identity = 'YES'
                """,
                table)
            .mapTo(String.class)
            .list();
    for (String column : identities) {
      target.execute(
          "SELECT setval(pg_get_serial_sequence(?, ?), GREATEST(MAX(%s), 1)) FROM %s"
              .formatted(Tables.quoted(column), Tables.quoted(table)),
          Tables.quoted(table),
          column);
    }
  }
}
