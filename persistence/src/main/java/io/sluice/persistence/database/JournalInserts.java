package io.sluice.persistence.database;

import akka.persistence.PersistentRepr;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Adds events to the journal. These are a node's hottest statements, so they bypass JDBI. */
final class JournalInserts {
  /** Larger events gain nothing from sharing a statement, and many would make it huge. */
  private static final int MAX_SHARED_BYTES = 16 << 10;

  private static final String INTO =
      """
      INSERT INTO event_journal (persistence_id, sequence_number, writer, write_timestamp,
        adapter_manifest, event_ser_id, event_ser_manifest, event_payload)
      """;
  private static final String INSERT = INTO + "VALUES (?, ?, ?, ?, ?, ?, ?, ?)";
  private static final String INSERT_MANY =
      INTO
          + """
          SELECT * FROM unnest(?::text[], ?::bigint[], ?::text[], ?::bigint[],
            ?::text[], ?::integer[], ?::text[], ?::bytea[])
          """;

  // The primary key alone would let a stale writer reuse a number that has been pruned. Looking
  // before the insert would leave another process time to write and prune in between.
  private static final String FIND_LATER =
      "SELECT 1 FROM event_journal WHERE persistence_id = ? AND sequence_number > ? LIMIT 1";
  private static final String FIND_ANY_LATER =
      """
      SELECT 1 FROM unnest(?::text[], ?::bigint[]) AS written (id, number)
      WHERE number < (SELECT MAX(sequence_number) FROM event_journal WHERE persistence_id = id)
      LIMIT 1
      """;

  private JournalInserts() {}

  record Row(PersistentRepr event, Payload payload) {}

  /** All rows are of one actor. */
  static Job<@Nullable Void> jobFor(List<Row> rows) {
    boolean small = rows.size() == 1 && rows.get(0).payload().bytes().length() <= MAX_SHARED_BYTES;
    return new Job<>(
        handle -> ofOneActor(handle.getConnection(), rows), small ? rows.get(0) : null);
  }

  /** One row each of many actors, in one exchange with PostgreSQL. It fails if any one would. */
  static Job<@Nullable Void> jobForAll(List<Row> rows) {
    return new Job<>(handle -> ofManyActors(handle.getConnection(), rows));
  }

  private static @Nullable Void ofOneActor(Connection connection, List<Row> rows) {
    try (PreparedStatement later = connection.prepareStatement(FIND_LATER);
        PreparedStatement insert = connection.prepareStatement(INSERT)) {
      for (Row row : rows) {
        insert.setString(1, row.event().persistenceId());
        insert.setLong(2, row.event().sequenceNr());
        insert.setString(3, row.event().writerUuid());
        insert.setLong(4, row.event().timestamp());
        insert.setString(5, row.event().manifest());
        insert.setInt(6, row.payload().serializerId());
        insert.setString(7, row.payload().manifest());
        insert.setBytes(8, row.payload().bytes().toBytes());
        insert.executeUpdate();
      }
      PersistentRepr last = rows.get(rows.size() - 1).event();
      later.setString(1, last.persistenceId());
      later.setLong(2, last.sequenceNr());
      requireEmpty(later.executeQuery(), last.persistenceId());
      return null;
    } catch (SQLException e) {
      throw new IllegalStateException("Cannot append to the journal", e);
    }
  }

  private static @Nullable Void ofManyActors(Connection connection, List<Row> rows) {
    String[] ids = texts(rows, row -> row.event().persistenceId());
    long[] numbers = rows.stream().mapToLong(row -> row.event().sequenceNr()).toArray();
    try (PreparedStatement both = connection.prepareStatement(INSERT_MANY + ";" + FIND_ANY_LATER)) {
      both.setObject(1, ids);
      both.setObject(2, numbers);
      both.setObject(3, texts(rows, row -> row.event().writerUuid()));
      both.setObject(4, rows.stream().mapToLong(row -> row.event().timestamp()).toArray());
      both.setObject(5, texts(rows, row -> row.event().manifest()));
      both.setObject(6, rows.stream().mapToInt(row -> row.payload().serializerId()).toArray());
      both.setObject(7, texts(rows, row -> row.payload().manifest()));
      both.setObject(
          8, rows.stream().map(row -> row.payload().bytes().toBytes()).toArray(byte[][]::new));
      both.setObject(9, ids);
      both.setObject(10, numbers);
      both.execute();
      both.getMoreResults();
      requireEmpty(both.getResultSet(), "one of the actors");
      return null;
    } catch (SQLException e) {
      throw new IllegalStateException("Cannot append to the journal", e);
    }
  }

  private static void requireEmpty(ResultSet laterRows, String actor) throws SQLException {
    try (laterRows) {
      if (laterRows.next()) {
        throw new IllegalStateException("Another writer has taken over " + actor);
      }
    }
  }

  private static String[] texts(List<Row> rows, Function<Row, String> column) {
    return rows.stream().map(column).toArray(String[]::new);
  }
}
