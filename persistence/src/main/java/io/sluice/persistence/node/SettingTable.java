package io.sluice.persistence.node;

import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.ChannelId;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.Objects;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/** What the operator has set at run time. */
public final class SettingTable {
  private static final String SELECT =
      "SELECT name, chain_id, token, channel_id, json FROM setting";
  private static final byte[] ANY = {};

  private SettingTable() {}

  /** Where a setting holds. What is null is any; a token or a channel comes with its chain. */
  public record Scope(
      @Nullable Long chainId, @Nullable Address token, @Nullable ChannelId channel) {
    public static final Scope NODE = new Scope(null, null, null);
  }

  /** A null value stands for none. */
  public record Row(String name, Scope scope, @Nullable String json) {}

  public static List<Row> all(Handle handle) {
    return handle.select(SELECT).map((row, context) -> read(row)).list();
  }

  public static int save(Handle handle, Row row) {
    Scope scope = row.scope();
    long chainId = Objects.requireNonNullElse(scope.chainId(), 0L);
    byte[] token = scope.token() == null ? ANY : scope.token().toBytes();
    byte[] channel = scope.channel() == null ? ANY : scope.channel().value().toBytes();
    handle.execute(
        "DELETE FROM setting WHERE name = ? AND chain_id = ? AND token = ? AND channel_id = ?",
        row.name(),
        chainId,
        token,
        channel);
    return row.json() == null
        ? 0
        : handle.execute(
            "INSERT INTO setting VALUES (?, ?, ?, ?, ?)",
            row.name(),
            chainId,
            token,
            channel,
            row.json());
  }

  private static Row read(ResultSet row) throws SQLException {
    long chainId = row.getLong("chain_id");
    byte[] token = row.getBytes("token");
    byte[] channel = row.getBytes("channel_id");
    return new Row(
        row.getString("name"),
        new Scope(
            chainId == 0 ? null : chainId,
            token.length == 0 ? null : Address.of(token),
            channel.length == 0 ? null : new ChannelId(Bytes32.of(channel))),
        row.getString("json"));
  }
}
