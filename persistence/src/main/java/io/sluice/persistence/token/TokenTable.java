package io.sluice.persistence.token;

import io.sluice.protocol.value.Bytes32;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.statement.StatementContext;
import org.jspecify.annotations.Nullable;

/** The tokens that the operator has made. Only their hashes are stored. */
public final class TokenTable {
  private static final String SELECT =
      "SELECT name, hash, scopes, created_at, expires_at FROM api_token";

  private TokenTable() {}

  /** One token. With no expiry it lasts until it is revoked. */
  public record Row(
      String name,
      Bytes32 hash,
      List<String> scopes,
      Instant createdAt,
      @Nullable Instant expiresAt) {
    public boolean isLive(Instant now) {
      return expiresAt == null || expiresAt.isAfter(now);
    }
  }

  /** False if the name is taken. */
  public static boolean insert(Handle handle, Row row) {
    Long expiry = Optional.ofNullable(row.expiresAt()).map(Instant::toEpochMilli).orElse(null);
    return handle
            .createUpdate("INSERT INTO api_token VALUES (?, ?, ?, ?, ?) ON CONFLICT DO NOTHING")
            .bind(0, row.name())
            .bind(1, row.hash().toBytes())
            .bind(2, String.join(" ", row.scopes()))
            .bind(3, row.createdAt().toEpochMilli())
            .bind(4, expiry)
            .execute()
        == 1;
  }

  public static List<Row> all(Handle handle) {
    return handle.select(SELECT + " ORDER BY created_at, name").map(TokenTable::read).list();
  }

  public static Optional<Row> find(Handle handle, String name) {
    return handle.select(SELECT + " WHERE name = ?", name).map(TokenTable::read).findOne();
  }

  /** With its budgets. False if there is none of this name. */
  public static boolean delete(Handle handle, String name) {
    return handle.execute("DELETE FROM api_token WHERE name = ?", name) == 1;
  }

  public static void deleteExpired(Handle handle, Instant now) {
    handle.execute("DELETE FROM api_token WHERE expires_at <= ?", now.toEpochMilli());
  }

  /** For a restored database, which would bring back revoked tokens and spent budgets. */
  public static void deleteAll(Handle handle) {
    handle.execute("DELETE FROM api_token");
  }

  private static Row read(ResultSet row, StatementContext context) throws SQLException {
    return new Row(
        row.getString(1),
        Bytes32.of(row.getBytes(2)),
        List.of(row.getString(3).split(" ")),
        Instant.ofEpochMilli(row.getLong(4)),
        Optional.ofNullable(row.getObject(5, Long.class)).map(Instant::ofEpochMilli).orElse(null));
  }
}
